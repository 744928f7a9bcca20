//! What a panel shows: its axes and its data.

use aerocell_study::Summary;

use super::Style;

/// One pair of axes.
#[derive(Clone, Debug)]
pub struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
    pub(super) reference_lines: Vec<f64>,
    pub(super) horizontal: bool,
    pub(super) heat_map: Option<HeatMap>,
}

/// An axis. Its range follows the data.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    pub(super) kind: AxisKind,
    /// Values that the range must cover, besides the data.
    pub(super) included: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum AxisKind {
    Linear,
    Log,
    Categories(Vec<String>),
}

/// Data that are drawn alike.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) name: String,
    pub(super) style: Style,
    pub(super) mark: Mark,
    pub(super) data: Vec<Datum>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    /// A line with markers and error bars.
    Line,
    /// A line without markers, with its intervals as a band.
    Curve,
    /// Markers and error bars, without a line.
    Dots,
    Bars,
}

/// A value, perhaps with an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datum {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) interval: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct HeatMap {
    pub(super) label: String,
    pub(super) rows: Vec<Vec<Option<f64>>>,
}

impl Panel {
    /// An empty panel.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            series: Vec::new(),
            reference_lines: Vec::new(),
            horizontal: false,
            heat_map: None,
        }
    }

    /// A heat map over two axes of categories. `rows[y][x]` starts at the bottom left.
    pub(crate) fn heat_map(
        x: Axis,
        y: Axis,
        label: impl Into<String>,
        rows: Vec<Vec<Option<f64>>>,
    ) -> Self {
        Self { heat_map: Some(HeatMap { label: label.into(), rows }), ..Self::new(x, y) }
    }

    /// The heading over the panel.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series, over the earlier ones.
    pub fn with(self, series: Series) -> Self {
        self.with_all([series])
    }

    /// Adds several series. Values that an axis cannot show, such as 0 on a logarithmic one, are
    /// left out.
    pub fn with_all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        for mut series in series {
            series.data.retain(|datum| self.x.can_show(datum.x) && self.y.can_show(datum.y));
            self.series.push(series);
        }
        self
    }

    /// Adds a grey line at a value of y.
    pub(crate) fn reference_line(mut self, y: f64) -> Self {
        self.reference_lines.push(y);
        self
    }

    /// Swaps the axes, so that x runs down the left side, where long names fit.
    pub(crate) fn horizontal(self) -> Self {
        Self { horizontal: true, ..self }
    }

    /// Whether it has no value to show.
    pub fn is_empty(&self) -> bool {
        let mut cells = self.heat_map.iter().flat_map(|heat_map| &heat_map.rows).flatten();
        self.series.iter().all(Series::is_empty) && cells.all(Option::is_none)
    }

    pub(super) fn x_values(&self) -> Vec<f64> {
        self.series.iter().flat_map(|series| &series.data).map(|datum| datum.x).collect()
    }

    pub(super) fn y_values(&self) -> Vec<f64> {
        let data = self.series.iter().flat_map(|series| &series.data);
        let ends = data.flat_map(|datum| datum.interval.into_iter().flatten().chain([datum.y]));
        ends.chain(self.reference_lines.iter().copied()).collect()
    }

    pub(super) fn has_bars(&self) -> bool {
        self.series.iter().any(|series| series.mark == Mark::Bars)
    }
}

impl Axis {
    /// A linear axis. The label ends with the unit, in brackets.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), kind: AxisKind::Linear, included: Vec::new() }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self { kind: AxisKind::Log, ..Self::linear(label) }
    }

    /// An axis of names. A datum's coordinate is the index of its name.
    pub fn categories(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { kind: AxisKind::Categories(names), ..Self::linear(label) }
    }

    /// Extends the range to a value.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Whether it is logarithmic, and so has no zero for bars to start from.
    pub(crate) fn is_log(&self) -> bool {
        self.kind == AxisKind::Log
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        match &self.kind {
            AxisKind::Linear => value.is_finite(),
            AxisKind::Log => value.is_finite() && value > 0.0,
            AxisKind::Categories(names) => (-0.5..names.len() as f64 - 0.5).contains(&value),
        }
    }
}

impl Series {
    /// More markers than this would run into each other.
    const MAX_MARKERS: usize = 16;

    /// A line with markers and error bars; with many values, a curve without markers.
    ///
    /// A series without a name stays out of the legend.
    pub fn line(
        name: impl Into<String>,
        style: Style,
        data: impl IntoIterator<Item = Datum>,
    ) -> Self {
        let data: Vec<_> = data.into_iter().collect();
        let mark = if data.len() > Self::MAX_MARKERS { Mark::Curve } else { Mark::Line };
        Self { name: name.into(), style, mark, data }
    }

    /// A plain line, with its intervals as a band.
    pub(crate) fn curve(
        name: impl Into<String>,
        style: Style,
        data: impl IntoIterator<Item = Datum>,
    ) -> Self {
        let line = Self::line(name, style, data);
        Self { mark: if line.data.len() == 1 { Mark::Line } else { Mark::Curve }, ..line }
    }

    /// Markers and error bars. On an axis of categories, series stand side by side.
    pub fn dots(
        name: impl Into<String>,
        style: Style,
        data: impl IntoIterator<Item = Datum>,
    ) -> Self {
        Self { mark: Mark::Dots, ..Self::line(name, style, data) }
    }

    /// Bars from zero, grouped on an axis of categories.
    pub(crate) fn bars(
        name: impl Into<String>,
        style: Style,
        data: impl IntoIterator<Item = Datum>,
    ) -> Self {
        Self { mark: Mark::Bars, ..Self::line(name, style, data) }
    }

    /// Whether it has no data.
    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }
}

impl Datum {
    /// A value without an interval.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }

    /// A mean with its 95% interval; none without values.
    pub fn mean(x: f64, summary: &Summary) -> Option<Self> {
        Some(Self { x, y: summary.mean()?, interval: summary.interval() })
    }

    /// Adds the ends of an interval of y.
    pub fn within(self, interval: [f64; 2]) -> Self {
        Self { interval: interval.iter().all(|end| end.is_finite()).then_some(interval), ..self }
    }
}
