//! What is known about the differences from the paper.

/// The cause of a difference, or the reason why it cannot be known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note {
    Percent,
    Times,
    Powers,
    Slot1,
    NetPower,
    Surrogate,
    Radius,
    Users,
    Averages,
}

impl Note {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Percent => "percent",
            Self::Times => "times",
            Self::Powers => "powers",
            Self::Slot1 => "slot 1",
            Self::NetPower => "D",
            Self::Surrogate => "surrogate",
            Self::Radius => "radius",
            Self::Users => "users",
            Self::Averages => "averages",
        }
    }

    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Percent => {
                "The paper does not define its percentage. The optimum of D is near zero and of \
                 either sign, so a small gap can be a large percentage of it; the gap itself is \
                 given too. ga-h searches for R at the reference powers, not for D."
            }
            Self::Times => {
                "The paper ran Python and Gurobi on a 2.9 GHz Intel i7. aerocell solves the LP \
                 inside ga-star and brute-force with a special-purpose method, and brute-force \
                 tries sub-band assignments that differ only in their numbering once, so even the \
                 ratios measure the programs more than the methods."
            }
            Self::Powers => {
                "Three cells need not share any of the six sub-bands, so slot 1's interference is \
                 not the cause. R is the rate of uav_user here, which depends on power.alpha, \
                 power.uav_ratio and power.floor, for which the paper gives no values. D is \
                 negative here, and ga-star raises it by weakening the UAVs' links, which lowers R. \
                 ga-rand looks only at the worst link, and sometimes lets cells share a sub-band."
            }
            Self::Slot1 => {
                "Once cells must share sub-bands, their interference in slot 1 holds S+ down and \
                 caps R at the bs_uav rate (figure 7). Leaving it out lifts both of slot 1's \
                 classes, but the LP, which maximises D, still turns base stations down in slot 2 \
                 until bs_user_slot2 can be the least class. R also depends on power.alpha, \
                 power.uav_ratio and power.floor, for which the paper gives no values. Its code \
                 is not public, so the cause is not established."
            }
            Self::NetPower => {
                "D is linear in the powers, so it moves with power.alpha, power.floor and \
                 power.uav_max_w, for which the paper gives no values. The paper reports D in \
                 watts, but its equations 21 to 25 give W·Hz, which is what is compared."
            }
            Self::Surrogate => {
                "ga-h and ga-star end with the LP, which maximises D and not a rate. It gives the \
                 spare budget to the base stations that add most to D and leaves the others at \
                 their least power, which lowers S+. ga-rand keeps the reference powers."
            }
            Self::Radius => {
                "The paper gives both six cells and ten for this figure, so both are run. Where \
                 interference limits the links, wider cells weaken it along with the signal, and \
                 S+ does not fall; without slot 1's interference it does. R at the reference \
                 powers rises with the radius, but the LP gains less in wider cells, and can lose."
            }
            Self::Users => {
                "The paper gives neither the range nor any value. With ten cells on four \
                 sub-bands, slot 1's interference keeps bs_uav low, so it becomes the least class \
                 at fewer users than the paper's 11. ga-h's R goes on rising all the same, since it \
                 searches at the reference powers, where uav_user stays least for longer. Without \
                 that interference, the LP leaves ga-h's S+ under ga-rand's."
            }
            Self::Averages => {
                "The paper does not say over which points, or how, it averages. Its own S+ for \
                 figure 6 puts GA-H 8% to 34% above GA-Rand, so 126.72% is more likely a ratio \
                 than a gain. ga-star and the optimum maximise D, so another plan's R can be over \
                 100% of theirs. The lead over ga-rand depends on its powers, which the paper \
                 does not give; here they are the reference powers."
            }
        }
    }
}
