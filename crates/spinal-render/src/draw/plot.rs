//! Log-log plots as SVG, side by side.

use super::svg::{document, escape, text_width};

/// Okabe and Ito's colours, which stay apart under colour blindness; dashes tell the later series apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const DASHES: [&str; 3] = ["none", "7 4", "2 3"];
const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 280.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 36.0;

pub(crate) struct Series {
    pub(crate) label: String,
    pub(crate) points: Vec<(f64, f64)>,
}

pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) x_title: String,
    pub(crate) series: Vec<Series>,
}

/// The logarithms that an axis runs between.
struct Axis(f64, f64);

impl Axis {
    fn over(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values
            .map(f64::log10)
            .fold((f64::MAX, f64::MIN), |(low, high), log| (low.min(log), high.max(log)));
        let margin = ((high - low) * 0.04).max((0.5 - (high - low)) / 2.0);
        if low > high { Self(0.0, 1.0) } else { Self(low - margin, high + margin) }
    }

    /// How far along the axis a value is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value.log10() - self.0) / (self.1 - self.0)
    }

    /// Powers of ten, with their doubles and fivefolds where the axis is short.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps: &[u8] = if self.1 - self.0 < 3.0 { &[1, 2, 5] } else { &[1] };
        let ticks = (self.0.floor() as i32..=self.1.ceil() as i32).flat_map(move |power| {
            steps.iter().map(move |&step| {
                let value = f64::from(step) * 10f64.powi(power);
                (
                    self.share(value),
                    if (-3..5).contains(&power) {
                        format!("{value:.*}", (-power).max(0) as usize)
                    } else {
                        format!("{step}e{power}")
                    },
                )
            })
        });
        ticks.filter(|(share, _)| (0.0..=1.0).contains(share))
    }
}

pub(crate) fn log_log(title: &str, plots: &[Plot]) -> String {
    let panel_width = |plot: &Plot| {
        plot.series
            .iter()
            .map(|series| text_width(&series.label, 12) + 40)
            .fold(WIDTH as usize, usize::max)
            + LEFT as usize
            + 20
    };
    let (mut body, mut left) = (String::new(), 0);
    for plot in plots {
        body += &format!(
            "<g transform=\"translate({},{TOP})\" font-size=\"12\">\n{}</g>\n",
            left as f64 + LEFT,
            panel(plot)
        );
        left += panel_width(plot);
    }
    let legend = plots.iter().map(|plot| plot.series.len()).max().unwrap_or(0);
    document(left, (TOP + HEIGHT) as usize + 60 + 18 * legend, title, &body)
}

fn panel(plot: &Plot) -> String {
    let drawn = |series: &Series| {
        series.points.iter().copied().filter(|&(x, y)| x > 0.0 && y > 0.0).collect::<Vec<_>>()
    };
    let all = || plot.series.iter().flat_map(drawn);
    let (across, up) = (Axis::over(all().map(|(x, _)| x)), Axis::over(all().map(|(_, y)| y)));
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
            escape(text)
        )
    };
    let grid =
        |path: String| format!("<path d=\"{path}\" stroke=\"currentColor\" opacity=\"0.15\"/>\n");
    let mut body = format!(
        "<rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"none\" stroke=\"currentColor\"/>\n"
    );
    body += &(text(WIDTH / 2.0, -12.0, "middle", &plot.title)
        + &text(WIDTH / 2.0, HEIGHT + 34.0, "middle", &plot.x_title));
    for (share, label) in across.ticks() {
        body += &(grid(format!("M{:.1} 0V{HEIGHT}", share * WIDTH))
            + &text(share * WIDTH, HEIGHT + 16.0, "middle", &label));
    }
    for (share, label) in up.ticks() {
        let y = (1.0 - share) * HEIGHT;
        body += &(grid(format!("M0 {y:.1}H{WIDTH}")) + &text(-6.0, y + 4.0, "end", &label));
    }
    for (number, series) in plot.series.iter().enumerate() {
        let (colour, dash) =
            (COLOURS[number % COLOURS.len()], DASHES[number / COLOURS.len() % DASHES.len()]);
        let stroke = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dash}\""
        );
        let points: Vec<_> = drawn(series)
            .into_iter()
            .map(|(x, y)| (across.share(x) * WIDTH, (1.0 - up.share(y)) * HEIGHT))
            .collect();
        let line: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        body += &format!("<polyline points=\"{}\" {stroke}/>\n", line.join(" "));
        body.extend(points.iter().map(|(x, y)| {
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\" fill=\"{colour}\"/>\n")
        }));
        let y = HEIGHT + 54.0 + 18.0 * number as f64;
        body += &(format!("<path d=\"M0 {y}h28\" {stroke}/>\n")
            + &text(36.0, y + 4.0, "start", &series.label));
    }
    body
}
