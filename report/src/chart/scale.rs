//! An axis with its range and its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};

use super::canvas::TICK_PX;
use super::panel::{Axis, AxisKind};
use super::typeset::text_width;
use crate::text::{Notation, power_of_ten, shortest, significant};

/// The share of the range that is left free at each end.
const PADDING: f64 = 0.05;

#[derive(Clone, Debug)]
pub(super) struct Scale {
    /// For a logarithmic axis, the exponents.
    ends: [f64; 2],
    log: bool,
    pub(super) categorical: bool,
    pub(super) ticks: Vec<(f64, String)>,
}

/// The space along an axis.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) length_px: f64,
    /// Whether its labels stand side by side, rather than above each other.
    pub(super) across: bool,
}

impl Scale {
    pub(super) fn new(axis: &Axis, values: &[f64], room: Room) -> Self {
        if let AxisKind::Categories(names) = &axis.kind {
            let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, name.clone()));
            let ends = [-0.5, names.len().max(1) as f64 - 0.5];
            return Self { ends, log: false, categorical: true, ticks: ticks.collect() };
        }
        let log = axis.kind == AxisKind::Log;
        let shown = || values.iter().chain(&axis.included).filter(|&&value| axis.can_show(value));
        let (least, most) = shown().fold((f64::MAX, f64::MIN), |(a, b), &v| (a.min(v), b.max(v)));
        let ends = match (least <= most, log) {
            (false, _) => [0.0, 1.0],
            (true, true) => padded([libm::log10(least), libm::log10(most)]),
            (true, false) => {
                // An axis that was asked to reach a value ends there, unless data would be cut.
                let [low, high] = padded([least, most]);
                let exact = |end| least < most && axis.included.contains(&end);
                [if exact(least) { least } else { low }, if exact(most) { most } else { high }]
            }
        };
        let mut scale = Self { ends, log, categorical: false, ticks: Vec::new() };
        let whole = least < most && shown().all(|value| value.fract() == 0.0);
        scale.ticks = scale.round_ticks(whole && room.across, room);
        scale
    }

    /// Puts the ticks at the data's own values, if they are few and their labels fit.
    pub(super) fn ticked_at(mut self, mut values: Vec<f64>, room: Room) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        if !self.categorical && (1..=12).contains(&values.len()) {
            let ticks: Vec<_> = values.iter().map(|&value| (value, shortest(value))).collect();
            if self.fits(&ticks, room, 8.0) && ticks.iter().all(|(_, text)| text.len() < 14) {
                self.ticks = ticks;
            }
        }
        self
    }

    pub(super) fn reversed(self) -> Self {
        Self { ends: [self.ends[1], self.ends[0]], ..self }
    }

    /// Where a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let value = if self.log { libm::log10(value.max(f64::MIN_POSITIVE)) } else { value };
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0)
    }

    /// The finest round ticks whose labels have room.
    fn round_ticks(&self, whole: bool, room: Room) -> Vec<(f64, String)> {
        let Range { start, end } = self.range();
        let mut choices = Vec::new();
        if self.log {
            choices.extend([&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(|at| self.decades(at, 1)));
            choices.extend([1, 2, 3, 5, 10, 50].map(|every| self.decades(&[1.0], every)));
        }
        if !self.log || choices[0].len() < 3 {
            let finest = libm::floor(libm::log10((end - start) / 20.0)) as i32;
            let steps = (finest..finest + 3).flat_map(|power| [1, 2, 5].map(|by| (by, power)));
            choices = (steps.filter(|&(_, power)| !whole || power >= 0))
                .map(|(by, power)| multiples(start..end, by, power))
                .filter(|ticks| ticks.len() <= 9)
                .collect();
        }
        let fitting = |gap_px| {
            choices.iter().find(|ticks| ticks.len() > 1 && self.fits(ticks, room, gap_px)).cloned()
        };
        fitting(18.0).or_else(|| fitting(2.0)).unwrap_or_else(|| {
            [start, end].map(|value| (value, significant(value, 3, Notation::Typeset))).into()
        })
    }

    fn decades(&self, factors: &[f64], every: i32) -> Vec<(f64, String)> {
        let [first, last] = self.ends.map(|end| end.floor() as i32);
        let plain = first >= -4 && last < 5;
        let powers = (first..=last).filter(|power| power % every == 0);
        let ticks = powers.flat_map(|power| {
            factors.iter().map(move |&factor| {
                let value = factor * libm::exp10(power.into());
                match (plain, factor == 1.0) {
                    (true, _) => (value, shortest(value)),
                    (false, true) => (value, power_of_ten(power)),
                    (false, false) => (value, format!("{factor}×{}", power_of_ten(power))),
                }
            })
        });
        ticks.filter(|(value, _)| self.range().contains(value)).collect()
    }

    fn fits(&self, ticks: &[(f64, String)], room: Room, gap_px: f64) -> bool {
        let extent = |text| if room.across { text_width(text, TICK_PX) } else { TICK_PX };
        ticks.windows(2).all(|pair| {
            let apart_px = (self.share(pair[1].0) - self.share(pair[0].0)).abs() * room.length_px;
            apart_px >= (extent(&pair[0].1) + extent(&pair[1].1)) / 2.0 + gap_px
        })
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value) * f64::from(to - from)).round() as i32
    }

    /// Grid lines run through ticks, but between categories.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        let ticks = self.ticks.iter().map(|&(value, _)| value);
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

fn padded([least, most]: [f64; 2]) -> [f64; 2] {
    let size = least.abs().max(most.abs());
    // Values that differ only by rounding are drawn as equal.
    let padding = match most - least {
        _ if size < 1e-200 => 1.0,
        span if span <= size * 1e-6 => size * 0.1,
        span => span * PADDING,
    };
    [least - padding, most + padding]
}

/// The multiples of `by`·10^`power` in a range, all with the same decimals.
fn multiples(range: Range<f64>, by: i32, power: i32) -> Vec<(f64, String)> {
    let step = f64::from(by) * libm::exp10(power.into());
    let first = (range.start / step - 1e-9).ceil();
    let last = (range.end / step + 1e-9).floor();
    let size = range.start.abs().max(range.end.abs());
    let tick = |index: i64| {
        let value = index as f64 * step;
        if (1e-3..1e6).contains(&size) {
            (value, format!("{value:.*}", (-power).max(0) as usize).replace('-', "−"))
        } else {
            (value, shortest(value))
        }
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

    const ROOM: Room = Room { length_px: 240.0, across: true };

    fn labels(axis: &Axis, values: &[f64]) -> Vec<String> {
        Scale::new(axis, values, ROOM).ticks.into_iter().map(|(_, text)| text).collect()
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
                let range = Scale::new(&axis, &pair, ROOM).range();
                let inside = |&value: &f64| (range.start..=range.end).contains(&value);
                assert!(pair.iter().filter(|&&v| axis.can_show(v)).all(inside), "{pair:?}");
                let labels = labels(&axis, &pair);
                let distinct = labels.windows(2).all(|two| two[0] != two[1]);
                assert!(labels.len() > 1 && distinct, "{pair:?}: {labels:?}");
            }
        }
    }
}
