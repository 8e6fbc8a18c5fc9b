//! Frames against noise, as SVG: a small chart for each clip whose noise rises from frame to frame.

const COLUMNS: usize = 4;
const CELL: (f64, f64) = (230.0, 205.0);
/// Where a chart's top left corner is in its cell, and its size.
const INSET: (f64, f64) = (48.0, 32.0);
const CHART: (f64, f64) = (170.0, 130.0);
const HEAD: f64 = 62.0;

const STYLE: &str = "\
svg { font: 12px system-ui, sans-serif; fill: #1c2733 } .paper { fill: #fff } .grid { stroke: #dde3ea }
.name { font-weight: 600; font-size: 13px } polyline { fill: none; stroke-width: 2; stroke-linejoin: round }
.ours { stroke: #00796b; stroke-width: 3 } .unrepaired { stroke: #00796b; stroke-width: 1 }
.peer { stroke: #c75300; stroke-dasharray: 6 3 } .multimon { stroke: #6b7785; stroke-dasharray: 2 3 }
@media (prefers-color-scheme: dark) {
  svg { fill: #dce4ee } .paper { fill: #0d1117 } .grid { stroke: #2a3440 }
  .ours, .unrepaired { stroke: #4fe0c0 } .peer { stroke: #ffa657 } .multimon { stroke: #93a1b1 }
}";

pub struct Chart {
    pub name: String,
    pub span_db: usize,
    /// Each line's class, and which of the packets sent it heard.
    pub lines: Vec<(&'static str, Vec<bool>)>,
}

/// `legend` has each line's class and name.
pub fn against_noise(legend: &[(&str, &str)], charts: &[Chart]) -> String {
    let charts: Vec<_> = charts.iter().map(chart).collect();
    let (width, height) = (
        COLUMNS as f64 * CELL.0,
        HEAD + charts.len().div_ceil(COLUMNS) as f64 * CELL.1,
    );
    let title = "Share of packets decoded as the noise rises";
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img">"#
        ),
        format!("<title>{title}</title>\n<style>\n{STYLE}\n</style>"),
        r#"<rect class="paper" width="100%" height="100%"/>"#.into(),
        format!(
            r#"<text class="name" x="{}" y="24">{title}</text>"#,
            INSET.0
        ),
    ];
    for (index, (class, name)) in legend.iter().enumerate() {
        let x = INSET.0 + index as f64 * CELL.0;
        svg.push(format!(
            r#"<polyline class="{class}" points="{x},46 {},46"/>"#,
            x + 26.0
        ));
        svg.push(format!(r#"<text x="{}" y="50">{name}</text>"#, x + 32.0));
    }
    for (index, chart) in charts.iter().enumerate() {
        let x = (index % COLUMNS) as f64 * CELL.0 + INSET.0;
        let y = (index / COLUMNS) as f64 * CELL.1 + INSET.1 + HEAD;
        svg.push(format!(
            "<g transform=\"translate({x} {y})\">\n{chart}\n</g>"
        ));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn chart(
    &Chart {
        ref name,
        span_db,
        ref lines,
    }: &Chart,
) -> String {
    let (width, height) = CHART;
    let name = name.replace('&', "&amp;").replace('<', "&lt;");
    let mut svg = vec![format!(r#"<text class="name" y="-10">{name}</text>"#)];
    for (share, anchor) in [(0.0, "start"), (0.5, "middle"), (1.0, "end")] {
        let (x, y) = (share * width, (1.0 - share) * height);
        let noise = if share == 0.0 {
            "0".into()
        } else {
            format!("+{} dB", share * span_db as f64)
        };
        svg.extend([
            format!(r#"<path class="grid" d="M0 {y}H{width}M{x} 0V{height}"/>"#),
            format!(
                r#"<text x="-6" y="{}" text-anchor="end">{}%</text>"#,
                y + 4.0,
                100.0 * share
            ),
            format!(
                r#"<text x="{x}" y="{}" text-anchor="{anchor}">{noise}</text>"#,
                height + 17.0
            ),
        ]);
    }
    for (class, heard) in lines {
        let point = |(step, share): (usize, f64)| {
            format!(
                "{:.1},{:.1}",
                (step as f64 + 0.5) / span_db as f64 * width,
                (1.0 - share) * height
            )
        };
        let points: Vec<_> = shares(heard, span_db).enumerate().map(point).collect();
        svg.push(format!(
            r#"<polyline class="{class}" points="{}"/>"#,
            points.join(" ")
        ));
    }
    svg.join("\n")
}

/// The share heard in each of `steps` equal runs of frames.
fn shares(heard: &[bool], steps: usize) -> impl Iterator<Item = f64> {
    (0..steps).map(move |step| {
        let run = &heard[step * heard.len() / steps..(step + 1) * heard.len() / steps];
        run.iter().filter(|&&heard| heard).count() as f64 / run.len() as f64
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_frame_falls_in_one_step() {
        let heard = [true, true, true, false, false, false, false];
        assert_eq!(shares(&heard, 3).collect::<Vec<_>>(), [1.0, 0.5, 0.0]);
    }
}
