//! A scorecard as a picture: the ROC curve, or predicted against true.

use std::collections::BTreeSet;

use super::score::Scorecard;
use crate::protocol::Model;

/// The square that is plotted in, in pixels.
const LEFT: f64 = 90.0;
const TOP: f64 = 60.0;
const SIDE: f64 = 400.0;
const INK: &str = "#0b62a4";

/// Both axes, so that the diagonal means equality.
struct Axis {
    first: f64,
    step: f64,
    steps: u32,
}

impl Axis {
    /// Round ticks that cover `low` to `high`.
    fn covering(low: f64, high: f64) -> Self {
        let (low, high) = (low.clamp(-1e300, 1e300), high.clamp(-1e300, 1e300));
        let least = if low == high { 0.1 } else { 1e-9 };
        let span = (high - low).max(least * low.abs());
        let rough = if span > 1e-300 { span / 6.0 } else { 1.0 };
        let power = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
        let first = (low / step).floor();
        let steps = ((high / step).ceil() - first).max(1.0) as u32;
        Self { first, step, steps }
    }

    /// The pixel of a point.
    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let along =
            |value: f64| ((value / self.step - self.first) / f64::from(self.steps)).clamp(0.0, 1.0);
        (LEFT + SIDE * along(x), TOP + SIDE * (1.0 - along(y)))
    }

    fn label(&self, value: f64) -> String {
        let decimals = -self.step.log10().floor();
        let plain = format!("{value:.0$}", decimals.max(0.0) as usize);
        match plain.len() {
            _ if value == 0.0 => "0".to_owned(),
            ..=8 => plain,
            _ => format!(
                "{value:.0$e}",
                (value.abs().log10().floor() + decimals).max(0.0) as usize
            ),
        }
    }

    fn draw(&self, [across, up]: [&str; 2]) -> String {
        let (right, bottom, mut svg) = (LEFT + SIDE, TOP + SIDE, String::new());
        for tick in 0..=self.steps {
            let value = (self.first + f64::from(tick)) * self.step;
            let ((x, y), label) = (self.place((value, value)), self.label(value));
            svg += &format!(
                "<path d=\"M{x:.1} {TOP}V{bottom}M{LEFT} {y:.1}H{right}\" stroke=\"#e2e2e2\"/>\n"
            );
            svg += &text((x, bottom + 18.0), "middle", 12, &label);
            svg += &text((LEFT - 6.0, y + 4.0), "end", 12, &label);
        }
        svg + &format!(
            "<rect x=\"{LEFT}\" y=\"{TOP}\" width=\"{SIDE}\" height=\"{SIDE}\" fill=\"none\" stroke=\"#555\"/>\n\
             <path d=\"M{LEFT} {bottom}L{right} {TOP}\" stroke=\"#888\" stroke-dasharray=\"5 4\"/>\n\
             {}<g transform=\"rotate(-90)\">{}</g>\n",
            text((LEFT + SIDE / 2.0, bottom + 42.0), "middle", 14, across),
            text((-TOP - SIDE / 2.0, 22.0), "middle", 14, up),
        )
    }
}

fn text((x, y): (f64, f64), anchor: &str, size: u32, words: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" font-size=\"{size}\">{words}</text>\n"
    )
}

impl Scorecard {
    /// An SVG picture, whose size is bounded however many rows there are. It has no text from a file.
    pub fn to_svg(&self) -> String {
        let (title, plot) = match self.model {
            Model::Linear => ("Predicted against true", self.scatter()),
            Model::Logistic => ("ROC curve", self.curve()),
        };
        let shown = |(name, value): (&str, Option<f64>)| format!("{name} {}", Self::show(value));
        let metrics: Vec<_> = self.metrics().into_iter().map(shown).collect();
        let middle = LEFT + SIDE / 2.0;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"540\" height=\"520\" viewBox=\"0 0 540 520\" font-family=\"sans-serif\">\n\
             <title>{title}</title>\n<rect width=\"540\" height=\"520\" fill=\"white\"/>\n{}{}{plot}</svg>\n",
            text(
                (middle, 26.0),
                "middle",
                16,
                &format!("{title}, {} rows", self.rows())
            ),
            text((middle, 47.0), "middle", 12, &metrics.join(", ")),
        )
    }

    /// A measure as people read it.
    pub fn show(value: Option<f64>) -> String {
        match value {
            None => "undefined".to_owned(),
            Some(value) if value == 0.0 || (1e-3..1e9).contains(&value.abs()) => {
                format!("{value:.4}")
            }
            Some(value) => format!("{value:.3e}"),
        }
    }

    fn curve(&self) -> String {
        let axis = Axis::covering(0.0, 1.0);
        let frame = axis.draw(["false positive rate", "true positive rate"]);
        if self.auc().is_nan() {
            let place = (LEFT + SIDE / 2.0, TOP + SIDE / 4.0);
            return frame + &text(place, "middle", 14, "no curve: all rows are of one class");
        }
        let pixel = |point| {
            let (x, y) = axis.place(point);
            format!("{x:.1},{y:.1}")
        };
        let mut points: Vec<_> = self.roc().into_iter().map(pixel).collect();
        points.dedup();
        format!(
            "{frame}<polyline points=\"{}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"2.5\"/>\n",
            points.join(" ")
        )
    }

    fn scatter(&self) -> String {
        let values = || self.rows.iter().flat_map(|&(score, y)| [score, y]);
        let axis = Axis::covering(
            values().fold(f64::MAX, f64::min),
            values().fold(f64::MIN, f64::max),
        );
        // Rows that fall on the same spot share a dot.
        let grain = if self.rows() > 5000 { 3.0 } else { 1.0 };
        let spot = |&(score, y): &(f64, f64)| {
            let (x, y) = axis.place((y, score));
            [x, y].map(|pixel| ((pixel / grain).round() * grain) as u32)
        };
        let dot = |[x, y]: [u32; 2]| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"2.5\"/>\n");
        let spots: BTreeSet<_> = self.rows.iter().map(spot).collect();
        format!(
            "{}<g fill=\"{INK}\" fill-opacity=\"0.5\">\n{}</g>\n",
            axis.draw(["true", "predicted"]),
            spots.into_iter().map(dot).collect::<String>()
        )
    }
}
