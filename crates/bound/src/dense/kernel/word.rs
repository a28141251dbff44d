//! Values that a vector instruction can move as they are.

use model::Site;

/// A value of 32 bits, which can be turned into its bits and back.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only the x86 kernels convert words"))]
pub(crate) trait Word: Copy + Default {
    fn to_word(self) -> u32;
    fn from_word(word: u32) -> Self;
}

macro_rules! word {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Word for $type {
            #[inline(always)]
            fn to_word(self) -> u32 {
                $to(self)
            }

            #[inline(always)]
            fn from_word(word: u32) -> Self {
                $from(word)
            }
        }
    )*};
}

word! {
    u32: |word| word, |word| word;
    i32: i32::cast_unsigned, u32::cast_signed;
    f32: f32::to_bits, f32::from_bits;
    Site: |site: Site| site.index() as u32, |word| Site::new(word as usize);
}
