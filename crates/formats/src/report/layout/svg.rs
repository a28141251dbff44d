//! The little of SVG that the plots need.

use super::escape;
use super::numbers::tidy;

/// Which part of a text lies at its point.
#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    /// Its left end.
    Start,
    /// Its centre.
    Middle,
    /// Its right end.
    End,
}

/// A picture on white. Later strokes cover earlier ones, and y runs downwards.
#[derive(Clone, Debug)]
pub struct Svg(String);

impl Svg {
    /// An empty picture.
    pub fn new([width, height]: [f64; 2], title: &str) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" \
             fill=\"#222\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
            escape::xml(title)
        ))
    }

    /// Draws path data. `style` is attributes of our own, and is not escaped.
    pub fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            self.0 += &format!("<path d=\"{data}\" {style}/>\n");
        }
    }

    /// Writes any text on a baseline through a point.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: Anchor, text: &str, style: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.0 +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" {style}>{}</text>\n", escape::xml(text));
    }

    /// Clips what `draw` draws to a box. Its origin is the middle of the box, and its unit is `zoom` pixels.
    pub fn window(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], zoom: f64, draw: impl FnOnce(&mut Self)) {
        let (across, down) = (width / zoom, height / zoom);
        let view = format!("{:.1} {:.1} {across:.1} {down:.1}", -across / 2.0, -down / 2.0);
        self.0 += &format!("<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{view}\">\n");
        draw(self);
        self.0 += "</svg>\n";
    }

    /// The file.
    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// The least of 1, 2 and 5 times a power of ten that reaches `least`, which is positive.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    tidy([1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power))
}
