//! Positions of sites and clients, as distinct types so that they cannot be mixed up.

macro_rules! position {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub struct $name(u32);

        impl $name {
            /// The one at this position, counted from 0. No instance holds `u32::MAX` of them,
            /// so larger positions all map to that value.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(if index > u32::MAX as usize { u32::MAX } else { index as u32 })
            }

            /// Its position, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

position! {
    /// A site that may be opened: the paper's product type i.
    Site
}

position! {
    /// A client that must be served: the paper's job j.
    Client
}
