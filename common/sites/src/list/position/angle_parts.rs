//! Finds the minutes, seconds and compass letters that stand in columns of their own.

use aerocell_input::{InputError, Result};

use super::angle::{Angle, EAST, NORTH, compass_letter};
use crate::list::header::AnglePart;
use crate::list::layout::Layout;
use crate::list::table::Row;

/// A column that may hold a part of an angle.
#[derive(Clone, Copy)]
struct Found {
    column: usize,
    /// Whether its header says so. Otherwise only its place and its values do.
    is_named: bool,
}

impl Layout<'_> {
    /// Adds to the column of degrees of each axis those of its minutes, seconds and hemisphere.
    ///
    /// A column whose header does not say so is taken only if the other axis has one too.
    pub(crate) fn with_angle_parts(&self, degrees: [usize; 2], taken: &[usize]) -> [Vec<usize>; 2] {
        let mut parts = degrees.map(|column| vec![column]);
        for (count, part) in
            [AnglePart::Minutes, AnglePart::Seconds, AnglePart::Hemisphere].into_iter().enumerate()
        {
            let is_free = |column: &usize| {
                // One letter may serve an angle in parts and its decimal copy.
                let is_taken = taken.contains(column) && part != AnglePart::Hemisphere;
                let is_used = is_taken || parts.concat().contains(column);
                !is_used && !self.is_given_a_role(*column)
            };
            let free: Vec<_> = (0..self.width).filter(is_free).collect();
            let found = [EAST, NORTH].map(|axis| match part {
                AnglePart::Hemisphere => self.find_hemisphere(axis, &parts[axis], &free),
                // Seconds can only follow minutes.
                _ if parts[axis].len() != count + 1 => None,
                _ => self.find_sixtieths(axis, part, &parts[axis], &free),
            });
            let has_both = found.iter().all(Option::is_some);
            for (parts, found) in parts.iter_mut().zip(found) {
                parts.extend(found.filter(|it| it.is_named || has_both).map(|it| it.column));
            }
        }
        parts
    }

    /// Minutes or seconds, which can only follow whole numbers.
    fn find_sixtieths(
        &self,
        axis: usize,
        part: AnglePart,
        before: &[usize],
        free: &[usize],
    ) -> Option<Found> {
        let last = *before.last()?;
        if !self.is_whole(last) {
            return None;
        }
        self.find_named(axis, part, last, free).or_else(|| {
            let column = last + 1;
            let heading = self.headings.get(column).filter(|_| free.contains(&column))?;
            let is_named = heading.angle_part() == Some(part) && heading.names_only_a_part();
            let fits = heading.angle_rank(1 - axis).is_none() && self.continues_angle(column);
            fits.then_some(Found { column, is_named })
        })
    }

    fn find_hemisphere(&self, axis: usize, before: &[usize], free: &[usize]) -> Option<Found> {
        let last = *before.last()?;
        if self.mostly(last, |text| Angle::read(text).is_ok_and(|angle| angle.axis.is_some())) {
            return None;
        }
        self.find_named(axis, AnglePart::Hemisphere, last, free).or_else(|| {
            let letters = if axis == EAST { "EWO" } else { "NS" };
            let is_letter =
                |text: &str| compass_letter(text).is_some_and(|it| letters.contains(it));
            let fitting = free.iter().copied().filter(|&column| self.mostly(column, is_letter));
            let column = nearest_after(last, fitting)?;
            let heading = &self.headings[column];
            let is_named = heading.names_hemisphere() || heading.angle_rank(axis).is_some();
            Some(Found { column, is_named })
        })
    }

    /// A column whose header names both the axis and the part, such as `lat_min`.
    fn find_named(
        &self,
        axis: usize,
        part: AnglePart,
        last: usize,
        free: &[usize],
    ) -> Option<Found> {
        let is_named = |&column: &usize| {
            let heading = &self.headings[column];
            let fits = part == AnglePart::Hemisphere || self.holds_sixtieths(column);
            heading.angle_rank(axis).is_some() && heading.angle_part() == Some(part) && fits
        };
        let column = nearest_after(last, free.iter().copied().filter(is_named))?;
        Some(Found { column, is_named: true })
    }

    /// Refuses angles that end in whole degrees or minutes while unused columns look like the rest.
    pub(crate) fn check_no_part_is_dropped(&self, parts: &[Vec<usize>; 2]) -> Result<()> {
        let is_number = |&&column: &&usize| self.mostly(column, |text| Angle::read(text).is_ok());
        let numbers =
            parts.each_ref().map(|it| Vec::from_iter(it.iter().filter(is_number).copied()));
        let could_go_on = |it: &Vec<usize>| it.len() < 3 && it.iter().all(|&at| self.is_whole(at));
        if !numbers.iter().all(|it| !it.is_empty() && could_go_on(it)) || self.columns.joins_parts()
        {
            return Ok(());
        }
        let could_be_part = |&column: &usize| {
            let is_free = !parts.concat().contains(&column) && !self.is_given_a_role(column);
            let heading = &self.headings[column];
            is_free
                && !heading.names_attribute()
                && !heading.says_other_place()
                && self.holds_sixtieths(column)
        };
        let unused: Vec<_> = self.filled_columns().filter(could_be_part).collect();
        if unused.len() < 2 {
            return Ok(());
        }
        let cause = format!(
            "{} hold whole numbers only, and the minutes or seconds may be in {}",
            self.labels([&numbers[NORTH][..], &numbers[EAST]].concat().into_iter()),
            self.labels(unused.into_iter()),
        );
        let remedy = format!(
            "join each angle's columns by header or number, as in {} \
             lat=DEGREES+MINUTES+SECONDS+LETTER,lon=…; if it has no others, end it with +none",
            self.flag()
        );
        Err(InputError::new(cause, remedy))
    }

    /// Whether a column could hold the sixtieths of the one before it, and is no finer copy of that.
    pub(crate) fn continues_angle(&self, column: usize) -> bool {
        let whole = |row: &Row, column| {
            Angle::read(row.field(column)).ok().map(|it| it.degrees.abs().trunc())
        };
        let is_copy = |before| {
            !self.is_whole(column)
                && self.table.rows.iter().all(|row| whole(row, before) == whole(row, column))
        };
        let follows_whole = |before| self.is_whole(before) && !is_copy(before);
        self.holds_sixtieths(column) && column.checked_sub(1).is_some_and(follows_whole)
    }

    pub(crate) fn is_whole(&self, column: usize) -> bool {
        self.mostly(column, |text| Angle::read(text).is_ok_and(|it| it.degrees.fract() == 0.0))
    }

    fn holds_sixtieths(&self, column: usize) -> bool {
        self.mostly(column, |text| Angle::read(text).is_ok_and(|it| it.degrees.abs() <= 60.0))
    }
}

/// The nearest column, with a tie going to the one on the right.
fn nearest_after(origin: usize, columns: impl Iterator<Item = usize>) -> Option<usize> {
    columns.min_by_key(|&column| (column.abs_diff(origin), column < origin))
}
