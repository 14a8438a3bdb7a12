//! The surprisal of each word as a bar, in SVG.

use std::fmt::Write;

use spinal_lab::Surprisal;

use super::svg::{MARGIN, Picture, escape, text_width};
use crate::views::surprisal::END;

const LEFT: usize = MARGIN + 46;
/// All plots have this scale, so that sentences can be compared, unless a bar would be too high.
const PIXELS_A_BIT: f64 = 20.0;
const HIGHEST: f64 = 400.0;
const NARROWEST: usize = 44;
const BAR: usize = 28;
const BLUE: &str = "#0072b2";
const RED: &str = "#d55e00";

/// The least step of 1, 2 or 5 times a power of ten that divides `range` into at most 8.
fn tick_step(range: f64) -> f64 {
    let mut steps = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    steps.find(|step| range <= 8.0 * step).unwrap_or(range)
}

fn text(body: &mut String, (x, y): (usize, f64), attributes: &str, text: &str) {
    let _ = writeln!(body, "<text x=\"{x}\" y=\"{y:.1}\" {attributes}>{}</text>", escape(text));
}

impl Picture for Surprisal {
    fn draw(&self, top: usize, body: &mut String) -> (usize, usize) {
        if self.surprisals.is_empty() {
            return (0, top);
        }
        let labels = || self.words.iter().map(String::as_str).chain([END]);
        let width = |label: &str| NARROWEST.max(text_width(label, 14) + 12);
        let right = LEFT + labels().map(width).sum::<usize>();
        let finite = self.surprisals.iter().flatten().copied().filter(|bits| bits.is_finite());
        let greatest = finite.fold(3.0, f64::max);
        let step = tick_step(greatest);
        let ticks = (greatest / step).ceil() as u32;
        // An infinite bar rises above the axis.
        let range = f64::from(ticks + u32::from(self.impossible().is_some())) * step;
        let (scale, roof) = (PIXELS_A_BIT.min(HIGHEST / range), top as f64 + 14.0);
        let floor = roof + range * scale;
        for tick in 0..=ticks {
            let bits = f64::from(tick) * step;
            let (y, opacity) = (floor - bits * scale, if tick == 0 { 1.0 } else { 0.15 });
            let line =
                format!("M{LEFT} {y:.1}H{right}\" stroke=\"currentColor\" opacity=\"{opacity}");
            let _ = writeln!(body, "<path d=\"{line}\"/>");
            text(
                body,
                (LEFT - 6, y + 4.0),
                "font-size=\"11\" text-anchor=\"end\"",
                &bits.to_string(),
            );
        }
        let (x, y) = (MARGIN + 8, roof.midpoint(floor));
        let upright = format!("transform=\"rotate(-90 {x} {y:.1})\"");
        text(body, (x, y), &format!("font-size=\"11\" text-anchor=\"middle\" {upright}"), "bits");
        let mut left = LEFT;
        for (place, (label, bits)) in labels().zip(&self.surprisals).enumerate() {
            let centre = left + width(label) / 2;
            left += width(label);
            let look = match bits {
                None => " opacity=\"0.45\"".into(),
                Some(f64::INFINITY) => format!(" fill=\"{RED}\" font-weight=\"bold\""),
                Some(_) if place == self.words.len() => " opacity=\"0.7\"".into(),
                Some(_) => String::new(),
            };
            text(body, (centre, floor + 18.0), &format!("text-anchor=\"middle\"{look}"), label);
            let (y, value, paint) = match *bits {
                None => continue,
                Some(f64::INFINITY) => {
                    let dashed = format!("stroke=\"{RED}\" stroke-dasharray=\"4 3\"");
                    (roof, "∞".into(), format!("fill=\"{RED}\" fill-opacity=\"0.2\" {dashed}"))
                }
                Some(bits) => {
                    (floor - bits * scale, format!("{bits:.2}"), format!("fill=\"{BLUE}\""))
                }
            };
            let (x, height) = (centre - BAR / 2, floor - y);
            let frame = format!("x=\"{x}\" y=\"{y:.1}\" width=\"{BAR}\" height=\"{height:.1}\"");
            let _ = writeln!(body, "<rect class=\"bits\" {frame} {paint}/>");
            text(body, (centre, y - 4.0), "font-size=\"11\" text-anchor=\"middle\"", &value);
        }
        (right - MARGIN, floor as usize + 24 + MARGIN)
    }
}
