//! Sets of integers as unions of intervals, which may be unbounded.

use dashu_int::IBig;

/// The points at which membership changes, ascending, and whether it starts out true.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Ranges {
    unbounded_below: bool,
    switches: Vec<IBig>,
}

impl Ranges {
    pub fn between(low: Option<IBig>, high: Option<IBig>) -> Ranges {
        if matches!((&low, &high), (Some(low), Some(high)) if low > high) {
            return Ranges { unbounded_below: false, switches: Vec::new() };
        }
        Ranges {
            unbounded_below: low.is_none(),
            switches: low.into_iter().chain(high.map(|h| h + 1)).collect(),
        }
    }

    pub fn of_sorted<'a>(members: impl Iterator<Item = &'a IBig>) -> Ranges {
        let mut switches: Vec<IBig> = Vec::new();
        for member in members {
            if switches.pop_if(|last| last == member).is_none() {
                switches.push(member.clone());
            }
            switches.push(member + 1);
        }
        Ranges { unbounded_below: false, switches }
    }

    pub fn contains(&self, value: &IBig) -> bool {
        self.unbounded_below ^ (self.switches.partition_point(|switch| switch <= value) % 2 == 1)
    }

    pub fn combine(&self, other: &Ranges, keep: impl Fn(bool, bool) -> bool) -> Ranges {
        let mut switches = [&self.switches[..], &other.switches].concat();
        switches.sort();
        let unbounded_below = keep(self.unbounded_below, other.unbounded_below);
        let mut inside = unbounded_below;
        switches.retain(|point| {
            let now = keep(self.contains(point), other.contains(point));
            std::mem::replace(&mut inside, now) != now
        });
        Ranges { unbounded_below, switches }
    }

    pub fn is_empty(&self) -> bool {
        !self.unbounded_below && self.switches.is_empty()
    }

    pub fn least(&self) -> Option<IBig> {
        self.switches.first().filter(|_| !self.unbounded_below).cloned()
    }

    pub fn greatest(&self) -> Option<IBig> {
        self.switches.last().filter(|last| !self.contains(last)).map(|last| last - 1)
    }

    /// The maximal intervals, ascending; `None` is an infinite end.
    pub fn intervals(&self) -> Vec<(Option<IBig>, Option<IBig>)> {
        let ends: Vec<Option<&IBig>> =
            self.unbounded_below.then_some(None).into_iter().chain(self.switches.iter().map(Some)).collect();
        ends.chunks(2)
            .map(|pair| (pair[0].cloned(), pair.get(1).copied().flatten().map(|end| end - 1)))
            .collect()
    }

    pub fn count(&self) -> Option<IBig> {
        self.intervals().into_iter().map(|(low, high)| Some(high? - low? + 1)).sum()
    }

    /// The members within `reach` of zero or of an end, those nearest to zero first.
    pub fn near_ends(&self, reach: i32) -> Vec<IBig> {
        let zero = IBig::ZERO;
        let around =
            self.switches.iter().chain([&zero]).flat_map(|centre| (-reach..=reach).map(move |d| centre + d));
        let mut members: Vec<IBig> = around.filter(|member| self.contains(member)).collect();
        members.sort_by_cached_key(|member| (member.clone().into_parts().1, *member < zero));
        members.dedup();
        members
    }
}
