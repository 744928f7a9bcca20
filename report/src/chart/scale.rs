//! An axis with its range and its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use super::canvas::TICK_FONT_PX;
use super::panel::{Axis, AxisKind};
use super::typeset::text_width_px;
use crate::text::{Notation, compact_number, power_of_ten, significant};

/// The fraction of the data's range that is left free at each end.
const PADDING: f64 = 0.05;

#[derive(Clone, Debug)]
pub(super) struct Scale {
    /// The values at the start and the end of the axis; for a logarithmic one, their logarithms.
    ends: [f64; 2],
    log: bool,
    pub(super) categorical: bool,
    pub(super) ticks: Vec<Tick>,
}

#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub(super) value: f64,
    pub(super) label: String,
}

/// The length and direction of an axis, which decide how many labels fit.
#[derive(Clone, Copy)]
pub(super) struct AxisSpace {
    pub(super) length_px: f64,
    pub(super) horizontal: bool,
}

impl Scale {
    pub(super) fn new(axis: &Axis, values: &[f64], space: AxisSpace) -> Self {
        if let AxisKind::Categories(names) = &axis.kind {
            let tick = |(index, label)| Tick { value: index as f64, label };
            let ticks = names.iter().cloned().enumerate().map(tick).collect();
            let ends = [-0.5, names.len().max(1) as f64 - 0.5];
            return Self { ends, log: false, categorical: true, ticks };
        }
        let log = axis.kind == AxisKind::Log;
        let shown = || values.iter().chain(&axis.included).filter(|&&value| axis.can_show(value));
        let min = shown().copied().fold(f64::MAX, f64::min);
        let max = shown().copied().fold(f64::MIN, f64::max);
        let ends = if shown().next().is_none() {
            [0.0, 1.0]
        } else if log {
            padded([libm::log10(min), libm::log10(max)])
        } else {
            // An end that was asked for with `Axis::including` gets no padding.
            let [low, high] = padded([min, max]);
            let is_asked_for = |end| min < max && axis.included.contains(&end);
            [if is_asked_for(min) { min } else { low }, if is_asked_for(max) { max } else { high }]
        };
        let mut scale = Self { ends, log, categorical: false, ticks: Vec::new() };
        let all_integers = min < max && shown().all(|value| value.fract() == 0.0);
        scale.ticks = scale.round_ticks(all_integers && space.horizontal, space);
        scale
    }

    /// Puts the ticks at the data's own values, if they are few and their labels fit.
    pub(super) fn with_ticks_at(mut self, mut values: Vec<f64>, space: AxisSpace) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        if !self.categorical && (1..=12).contains(&values.len()) {
            let ticks: Vec<_> =
                values.iter().map(|&value| Tick { value, label: compact_number(value) }).collect();
            if self.fits(&ticks, space, 8.0) && ticks.iter().all(|tick| tick.label.len() < 14) {
                self.ticks = ticks;
            }
        }
        self
    }

    pub(super) fn reversed(mut self) -> Self {
        self.ends.reverse();
        self
    }

    /// Where a value lies along the axis, from 0 at its start to 1 at its end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let [start, end] = self.ends;
        let value = if self.log { libm::log10(value.max(f64::MIN_POSITIVE)) } else { value };
        ((value - start) / (end - start)).clamp(0.0, 1.0)
    }

    /// The finest round ticks whose labels fit.
    ///
    /// The choices are tried from fine to coarse, first with a wide gap between labels and then with
    /// a narrow one. If none fits, only the two ends of the axis get a tick.
    fn round_ticks(&self, integers_only: bool, space: AxisSpace) -> Vec<Tick> {
        let Range { start, end } = self.range();
        let mut choices = Vec::new();
        if self.log {
            choices.push(self.decades(&[1.0, 2.0, 5.0], 1));
            choices.push(self.decades(&[1.0, 3.0], 1));
            choices.extend([1, 2, 3, 5, 10, 50].map(|stride| self.decades(&[1.0], stride)));
        }
        // A linear axis gets evenly spaced ticks, and so does a logarithmic one with a short range.
        if choices.first().is_none_or(|finest| finest.len() < 3) {
            let min_power = libm::floor(libm::log10((end - start) / 20.0)) as i32;
            choices = (min_power..min_power + 3)
                .filter(|&power| !integers_only || power >= 0)
                .flat_map(|power| [1, 2, 5].map(|factor| multiples(start..end, factor, power)))
                .filter(|ticks| ticks.len() <= 9)
                .collect();
        }
        let fitting = |gap_px| {
            choices.iter().find(|ticks| ticks.len() > 1 && self.fits(ticks, space, gap_px)).cloned()
        };
        let end_tick = |value| Tick { value, label: significant(value, 3, Notation::Typeset) };
        fitting(18.0).or_else(|| fitting(2.0)).unwrap_or_else(|| [start, end].map(end_tick).into())
    }

    /// Ticks at `factors` times each power of ten whose exponent is a multiple of `stride`.
    fn decades(&self, factors: &[f64], stride: i32) -> Vec<Tick> {
        let [first, last] = self.ends.map(|end| end.floor() as i32);
        let as_decimals = first >= -4 && last < 5;
        let powers = (first..=last).filter(|power| power % stride == 0);
        let ticks = powers.flat_map(|power| {
            factors.iter().map(move |&factor| {
                let value = factor * libm::exp10(power.into());
                let label = if as_decimals {
                    compact_number(value)
                } else if factor == 1.0 {
                    power_of_ten(power)
                } else {
                    format!("{factor}×{}", power_of_ten(power))
                };
                Tick { value, label }
            })
        });
        ticks.filter(|tick| self.range().contains(&tick.value)).collect()
    }

    /// Whether all neighbouring labels have at least `gap_px` between them.
    fn fits(&self, ticks: &[Tick], space: AxisSpace, gap_px: f64) -> bool {
        let size_px = |tick: &Tick| {
            if space.horizontal { text_width_px(&tick.label, TICK_FONT_PX) } else { TICK_FONT_PX }
        };
        ticks.array_windows().all(|[tick, next]| {
            let apart_px =
                (self.fraction(next.value) - self.fraction(tick.value)).abs() * space.length_px;
            apart_px >= (size_px(tick) + size_px(next)) / 2.0 + gap_px
        })
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction(*value) * f64::from(to - from)).round() as i32
    }

    /// Grid lines run through ticks, but between categories.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        let ticks = self.ticks.iter().map(|tick| tick.value);
        if self.categorical {
            ticks.skip(1).map(|value| value - 0.5).collect()
        } else {
            ticks.collect()
        }
    }

    fn range(&self) -> Range<f64> {
        let [start, end] = self.ends.map(|end| if self.log { libm::exp10(end) } else { end });
        start..end
    }
}

/// Widens a range, so that no datum lies on the edge and even equal values span some length.
fn padded([min, max]: [f64; 2]) -> [f64; 2] {
    let size = min.abs().max(max.abs());
    // Values that differ only by rounding are drawn as equal.
    let padding = match max - min {
        _ if size < 1e-200 => 1.0,
        span if span <= size * 1e-6 => size * 0.1,
        span => span * PADDING,
    };
    [min - padding, max + padding]
}

/// The multiples of `factor`·10^`power` in a range, all with the same decimals.
fn multiples(range: Range<f64>, factor: i32, power: i32) -> Vec<Tick> {
    let step = f64::from(factor) * libm::exp10(power.into());
    let first = (range.start / step - 1e-9).ceil();
    let last = (range.end / step + 1e-9).floor();
    let size = range.start.abs().max(range.end.abs());
    let tick = |index: i64| {
        let value = index as f64 * step;
        let label = if (1e-3..1e6).contains(&size) {
            format!("{value:.*}", (-power).max(0) as usize).replace('-', "−")
        } else {
            compact_number(value)
        };
        Tick { value, label }
    };
    (first as i64..=last as i64).map(tick).collect()
}

/// Whether rising values, such as 1, 4, 16, are spaced more evenly on a logarithmic axis.
pub fn suits_log_axis(values: &[f64]) -> bool {
    let [first, _, .., last] = *values else { return false };
    let median = (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0;
    let geometric = (first * last).sqrt();
    let arithmetic = (first + last) / 2.0;
    first > 0.0 && last >= 10.0 * first && median < (geometric + arithmetic) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPACE: AxisSpace = AxisSpace { length_px: 240.0, horizontal: true };

    fn labels(axis: &Axis, values: &[f64]) -> Vec<String> {
        Scale::new(axis, values, SPACE).ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn only_geometric_sweeps_get_a_logarithmic_axis() {
        assert!(suits_log_axis(&[1.0, 4.0, 16.0]) && suits_log_axis(&[0.1, 1.0, 10.0, 100.0]));
        for values in [&[1.0, 100.0][..], &[1.0, 8.0, 15.0], &[0.0, 1.0, 100.0], &[1.0, 2.0, 4.0]] {
            assert!(!suits_log_axis(values), "{values:?}");
        }
    }

    #[test]
    fn ticks_are_round() {
        let linear = Axis::linear("");
        assert_eq!(labels(&linear, &[-0.21, 0.11]), ["−0.2", "−0.1", "0.0", "0.1"]);
        assert_eq!(labels(&linear, &[1.0, 3.0]), ["1", "2", "3"]);
        assert_eq!(labels(&Axis::log(""), &[0.0, 0.01, 10.0]), ["0.01", "0.1", "1", "10"]);
    }

    #[test]
    fn any_range_holds_its_data_and_has_distinct_labels() {
        let ends = [-1e30, -7.0, -1e-12, 0.0, 3e-17, 0.3, 0.1 + 0.2, 0.30001, 1.0, 999.0, 1e11];
        for axis in [Axis::linear(""), Axis::linear("").including(0.0), Axis::log("")] {
            for pair in ends.iter().flat_map(|&a| ends.map(|b| [a, b])) {
                let range = Scale::new(&axis, &pair, SPACE).range();
                let inside = |&value: &f64| (range.start..=range.end).contains(&value);
                assert!(pair.iter().filter(|&&v| axis.can_show(v)).all(inside), "{pair:?}");
                let labels = labels(&axis, &pair);
                let distinct = labels.windows(2).all(|two| two[0] != two[1]);
                assert!(labels.len() > 1 && distinct, "{pair:?}: {labels:?}");
            }
        }
    }
}
