//! Markdown tables, and a chart.

use std::fmt::Write;

/// A figure with about three digits, or nothing.
pub fn figure(value: Option<f64>) -> String {
    value.map_or_else(String::new, |value| {
        format!(
            "{value:.*}",
            [9.995, 99.95].iter().filter(|&&bound| value < bound && value.fract() != 0.0).count()
        )
    })
}

/// The geometric mean, if there are values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// Prints a table whose rows are a name and figures. Columns whose titles start with `Ratio` get
/// their geometric mean in a last row.
pub fn print_table(title: &str, columns: &[&str], rows: &[(String, Vec<Option<f64>>)]) {
    println!("\n{title}\n\n| Workload | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
    let print = |name: &str, values: &[Option<f64>]| {
        if values.iter().any(Option::is_some) {
            println!(
                "| {name} | {} |",
                values.iter().map(|&value| figure(value)).collect::<Vec<_>>().join(" | ")
            );
        }
    };
    rows.iter().for_each(|(name, values)| print(name, values));
    let mean = |column: usize| {
        geometric_mean(rows.iter().filter_map(|(_, values)| values[column]))
            .filter(|_| columns[column].starts_with("Ratio"))
    };
    print("**geometric mean**", &(0..columns.len()).map(mean).collect::<Vec<_>>());
}

/// An SVG with a pair of bars for each row: remealy's speed and the best peer's, on a log scale.
pub fn chart(rows: &[(String, f64, f64)]) -> String {
    const LEFT: f64 = 110.0;
    let x = |speed: f64| LEFT + 110.0 * (speed.log10() + 3.0).max(0.01);
    let bottom = 40 + 30 * rows.len();
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="{}" font-family="sans-serif" font-size="12">"#,
        bottom + 26
    );
    svg += r##"<rect width="100%" height="100%" fill="white"/>
<rect x="110" y="12" width="12" height="11" fill="#1b5e9e"/><text x="127" y="22">remealy</text>
<rect x="190" y="12" width="12" height="11" fill="#b5b5b5"/><text x="207" y="22">fastest peer</text>
"##;
    for speed in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0] {
        let (x, y) = (x(speed), bottom + 16);
        let _ = writeln!(
            svg,
            r##"<path d="M{x:.0} 34V{bottom}" stroke="#ddd"/><text x="{x:.0}" y="{y}" text-anchor="middle">{speed} GB/s</text>"##
        );
    }
    for (index, (name, ours, theirs)) in rows.iter().enumerate() {
        let top = 40 + 30 * index;
        let _ = writeln!(svg, r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#, LEFT - 8.0, top + 15);
        for (y, speed, colour) in [(top, ours, "#1b5e9e"), (top + 12, theirs, "#b5b5b5")] {
            let _ = writeln!(
                svg,
                r#"<rect x="{LEFT}" y="{y}" width="{:.0}" height="11" fill="{colour}"/>"#,
                x(*speed) - LEFT
            );
        }
        let _ = writeln!(
            svg,
            r#"<text x="{:.0}" y="{}">{:.1}×</text>"#,
            x(ours.max(*theirs)) + 6.0,
            top + 10,
            ours / theirs
        );
    }
    svg + "</svg>\n"
}
