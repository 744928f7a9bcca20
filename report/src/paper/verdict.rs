//! The rule that judges a result against what the paper prints.

use std::fmt;

use aerocell_study::Summary;

/// The networks behind each of the paper's means.
const PAPER_RUNS: f64 = 50.0;
/// A number within this share of the printed one is close.
const CLOSE_SHARE: f64 = 0.1;
/// A percentage of the best result is close within this many points, since 10% of it would be a lot.
const CLOSE_POINTS: f64 = 1.0;
/// A margin of more than this many times the limit for "close" would agree with almost any number,
/// so the verdict is "undecided".
const MAX_MARGIN_FACTOR: f64 = 3.0;

/// The rule in words, for the reader of the table.
pub(super) const RULE: [(Verdict, &str); 6] = [
    (
        Verdict::Agrees,
        "the two numbers differ by no more than chance allows, which is our 95% margin times \
         √(1 + n/50) for our n networks and the paper's 50, plus one unit of the last printed \
         digit. For a claim, our whole interval is on the claimed side.",
    ),
    (
        Verdict::Close,
        "the difference is beyond chance, but within 10% of the printed number, or within 1 point \
         for a percentage of the best result.",
    ),
    (
        Verdict::Differs,
        "a number is neither of those, or a claim has our whole interval on the other side.",
    ),
    (
        Verdict::AboveBound,
        "the printed number, less one unit of its last digit, is above a proved upper bound. No \
         solver can reach it with these equations and settings.",
    ),
    (
        Verdict::Undecided,
        "there is one network and so no interval; or a number is within chance, but our margin is \
         over 30% of it (3 points); or a claim's interval reaches both sides.",
    ),
    (
        Verdict::Faster,
        "or `slower`. Seconds come from another program on another machine, so they are only \
         ordered.",
    ),
];

/// What the paper says of a quantity. Numbers are kept as text, which shows their precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Printed {
    /// A mean over its networks.
    Mean(&'static str),
    /// A percentage of the best result, or a difference of two.
    Percent(&'static str),
    /// An exact number, without sampling error.
    Count(&'static str),
    /// The time of one run.
    Seconds(&'static str),
    /// A claim that the quantity is above this.
    Above(f64),
    /// A claim that the quantity is below this.
    Below(f64),
}

/// How our result compares with the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Agrees,
    Close,
    Differs,
    AboveBound,
    Undecided,
    Faster,
    Slower,
    NotRun,
}

impl Printed {
    /// The printed number; none for a claim.
    pub(super) fn number(self) -> Option<f64> {
        self.digits()?.parse().ok()
    }

    /// Whether the printed number is above a bound, however it was rounded.
    pub(super) fn is_above(self, bound: f64) -> bool {
        self.number().is_some_and(|number| number - self.last_digit_unit() > bound)
    }

    /// Applies [`RULE`], but for the bound.
    pub(super) fn judge(self, ours: &Summary) -> Verdict {
        let Some(mean) = ours.mean() else { return Verdict::NotRun };
        let paper = self.number().unwrap_or_default();
        let margin = match self {
            Self::Seconds(_) if mean < paper => return Verdict::Faster,
            Self::Seconds(_) => return Verdict::Slower,
            Self::Count(_) => Some(0.0),
            _ => ours.margin(),
        };
        let Some(margin) = margin else { return Verdict::Undecided };
        match self {
            Self::Above(bound) if mean - margin > bound => Verdict::Agrees,
            Self::Above(bound) if mean + margin <= bound => Verdict::Differs,
            Self::Below(bound) if mean + margin < bound => Verdict::Agrees,
            Self::Below(bound) if mean - margin >= bound => Verdict::Differs,
            Self::Above(_) | Self::Below(_) => Verdict::Undecided,
            _ => {
                // The paper's mean has a sampling error too, taken to come from the same spread.
                let combined_margin = margin * (1.0 + ours.count() as f64 / PAPER_RUNS).sqrt();
                let close = match self {
                    Self::Percent(_) => CLOSE_POINTS,
                    _ => CLOSE_SHARE * paper.abs(),
                };
                let error = (mean - paper).abs();
                // A whole unit of the last digit, since the paper truncates as well as rounds.
                if error <= combined_margin + self.last_digit_unit() {
                    if margin <= MAX_MARGIN_FACTOR * close {
                        Verdict::Agrees
                    } else {
                        Verdict::Undecided
                    }
                } else if error <= close {
                    Verdict::Close
                } else {
                    Verdict::Differs
                }
            }
        }
    }

    fn digits(self) -> Option<&'static str> {
        match self {
            Self::Mean(text) | Self::Percent(text) | Self::Count(text) | Self::Seconds(text) => {
                Some(text)
            }
            Self::Above(_) | Self::Below(_) => None,
        }
    }

    /// One unit of the last printed digit, slightly enlarged to allow for floating-point error.
    fn last_digit_unit(self) -> f64 {
        let text = self.digits().unwrap_or_default();
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        libm::exp10(exponent.parse().unwrap_or(0.0) - decimals as f64) * (1.0 + 1e-6)
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Above(bound) => write!(f, "over {bound}"),
            Self::Below(bound) => write!(f, "under {bound}"),
            _ => f.write_str(self.digits().unwrap_or_default()),
        }
    }
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Close => "close",
            Self::Differs => "differs",
            Self::AboveBound => "above the bound",
            Self::Undecided => "undecided",
            Self::Faster => "faster",
            Self::Slower => "slower",
            Self::NotRun => "not run",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Printed::*;
    use super::Verdict::*;
    use super::*;

    /// 50 values with this mean and 95% margin.
    fn ours(mean: f64, margin: f64) -> Summary {
        let step = margin * 7.0 / 2.009575;
        let summary: Summary =
            (0..50).map(|run| mean + if run % 2 == 0 { step } else { -step }).collect();
        assert!((summary.margin().unwrap() - margin).abs() < 1e-5);
        summary
    }

    #[test]
    fn a_number_agrees_within_the_sampling_error_of_both_means() {
        let judge = |mean| Mean("100.00").judge(&ours(mean, 2.0));
        assert_eq!([100.0, 102.8, 97.2].map(judge), [Agrees; 3]);
        assert_eq!([102.9, 109.9, 90.1].map(judge), [Close; 3]);
        assert_eq!([110.1, 89.9, -100.0].map(judge), [Differs; 3]);
        assert_eq!(Mean("-0.150").judge(&ours(-0.16, 0.001)), Close);
    }

    #[test]
    fn the_last_printed_digit_is_allowed_for() {
        assert_eq!(Mean("1.2").judge(&ours(1.29, 0.0)), Agrees);
        assert_eq!(Mean("1.20").judge(&ours(1.29, 0.0)), Close);
        assert_eq!(Percent("99.99").judge(&ours(100.0, 0.0)), Agrees);
        assert_eq!(Count("3.3e3").judge(&Summary::from_iter([3375.0])), Agrees);
        assert_eq!(Count("3.3e3").judge(&Summary::from_iter([3750.0])), Differs);
    }

    #[test]
    fn a_number_is_above_a_bound_only_if_rounding_cannot_explain_it() {
        assert!(Mean("210").is_above(208.9) && !Mean("210").is_above(209.5));
        assert!(Mean("210.0").is_above(209.5) && !Above(210.0).is_above(0.0));
    }

    #[test]
    fn a_percentage_of_the_best_is_close_only_within_a_point() {
        assert_eq!(Percent("99.99").judge(&ours(99.2, 0.1)), Close);
        assert_eq!(Percent("99.99").judge(&ours(95.0, 0.1)), Differs);
    }

    #[test]
    fn a_wide_interval_never_agrees_but_can_differ() {
        assert_eq!(Mean("10.00").judge(&ours(10.0, 3.1)), Undecided);
        assert_eq!(Mean("10.00").judge(&ours(20.0, 3.1)), Differs);
        assert_eq!(Mean("10.00").judge(&Summary::from_iter([10.0])), Undecided);
        assert_eq!(Mean("10.00").judge(&Summary::default()), NotRun);
    }

    #[test]
    fn a_claim_needs_the_whole_interval_on_one_side() {
        let judge = |claim: Printed| [3.0, 1.5, -1.0].map(|mean| claim.judge(&ours(mean, 1.0)));
        assert_eq!(judge(Above(1.0)), [Agrees, Undecided, Differs]);
        assert_eq!(judge(Below(1.0)), [Differs, Undecided, Agrees]);
        assert_eq!(Above(0.0).judge(&ours(0.0, 0.0)), Differs);
    }

    #[test]
    fn seconds_are_only_ordered() {
        let judge = |seconds| Seconds("4.5").judge(&Summary::from_iter([seconds]));
        assert_eq!([0.1, 9.0].map(judge), [Faster, Slower]);
    }
}
