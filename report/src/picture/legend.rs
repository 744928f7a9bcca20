//! The legend of the plan's map. It also says what the map had no room for.

use aerocell_radio::Network;

use super::canvas::{Canvas, Marker, Shape};
use super::geometry::{Point, Rect};
use super::labels::{badge_size, draw_badges};
use super::palette::SubbandColours;
use super::plan_map::{CELL_OPACITY, DIRECT_USER, Drawn, FEED_LINE, RELAYED_USER, SERVICE_LINE};

/// The room that the legend takes beside the map.
pub(super) const WIDTH: f64 = 200.0;
const FONT_PX: f64 = 11.0;

/// Draws the legend down from a corner, and gives the height at which it ends.
pub(super) fn draw(
    canvas: &mut Canvas,
    corner: Point,
    network: &Network,
    colours: &SubbandColours,
    drawn: &Drawn,
) -> f64 {
    let mut rows = Rows { canvas, left: corner[0], y: corner[1] + 8.0 };
    for (colour, subbands) in colours.groups() {
        let swatch = Rect::centred(rows.add(&[&list(&subbands)]), [18.0, 12.0]);
        rows.canvas.rect(swatch, &format!(r#"fill="{colour}" {CELL_OPACITY}"#));
    }
    rows.y += 8.0;
    symbols(&mut rows, network, drawn);
    rows.y += 8.0;
    let omissions = omissions(network, drawn);
    let heading = (!omissions.is_empty()).then(|| "No room to show:".to_owned());
    for line in heading.iter().chain(&omissions) {
        rows.canvas.text([rows.left, rows.y], FONT_PX, r##"fill="#555""##, line);
        rows.y += 14.0;
    }
    rows.y
}

struct Rows<'a> {
    canvas: &'a mut Canvas,
    left: f64,
    y: f64,
}

impl Rows<'_> {
    /// Writes an entry's lines, and gives the place for its symbol.
    fn add(&mut self, lines: &[&str]) -> Point {
        let symbol = [self.left + 9.0, self.y];
        for line in lines {
            self.canvas.text([self.left + 26.0, self.y], FONT_PX, "", line);
            self.y += 13.0;
        }
        self.y += 5.0;
        symbol
    }

    fn marker(&mut self, marker: Marker<'_>, size: f64, lines: &[&str]) {
        let symbol = self.add(lines);
        self.canvas.markers(marker, size, [symbol]);
    }

    fn line(&mut self, style: &str, text: &str) {
        let [x, y] = self.add(&[text]);
        self.canvas.path(&Shape::lines([[[x - 9.0, y], [x + 9.0, y]]]), style);
    }
}

fn symbols(rows: &mut Rows<'_>, network: &Network, drawn: &Drawn) {
    let labelled = &drawn.labelled;
    let station = ["Base station, with its", "power in slot 1 / slot 2"];
    rows.marker(
        Marker::Square,
        6.0,
        if labelled.stations > 0 { &station } else { &["Base station"] },
    );
    if labelled.subbands > 0 {
        let centre = rows.add(&["Base station on sub-band n"]);
        let badge = (Rect::centred(centre, badge_size("n", FONT_PX)), "n".to_owned());
        draw_badges(rows.canvas, &[badge], Some(FONT_PX));
    }
    if !network.uavs.is_empty() {
        let uav = ["UAV as placed, with its", "height and power"];
        rows.marker(
            Marker::Triangle,
            12.0,
            if labelled.uavs > 0 { &uav } else { &["UAV as placed"] },
        );
        if drawn.candidates {
            rows.marker(Marker::Cross, 6.0, &["Candidate UAV position"]);
        }
    }
    if drawn.users && network.users.iter().any(|user| user.uav.is_none()) {
        rows.marker(DIRECT_USER, 5.0, &["Direct user"]);
    }
    if drawn.users && network.users.iter().any(|user| user.uav.is_some()) {
        rows.marker(RELAYED_USER, 6.5, &["Relayed user"]);
    }
    if drawn.feed_lines {
        rows.line(FEED_LINE, "Link to a UAV");
    }
    if drawn.service_lines {
        rows.line(SERVICE_LINE, "Link to a user");
    }
}

fn omissions(network: &Network, drawn: &Drawn) -> Vec<String> {
    let size = network.size();
    let labelled = &drawn.labelled;
    let counts = [
        (if drawn.users { 0 } else { size.users }, "user"),
        (if drawn.candidates { 0 } else { size.candidates }, "candidate"),
        (size.cells - labelled.subbands, "sub-band number"),
        (size.cells - labelled.stations, "base station label"),
        (size.uavs - labelled.uavs, "UAV label"),
    ];
    let missing = counts.into_iter().filter(|&(count, _)| count > 0);
    missing.map(|(n, noun)| format!("{n} {noun}{}", if n == 1 { "" } else { "s" })).collect()
}

fn list(subbands: &[usize]) -> String {
    match subbands {
        [only] => format!("Sub-band {only}"),
        [first, second] => format!("Sub-bands {first}, {second}"),
        [first, second, third] => format!("Sub-bands {first}, {second}, {third}"),
        _ => format!("Sub-bands {}, {}, …", subbands[0], subbands[1]),
    }
}
