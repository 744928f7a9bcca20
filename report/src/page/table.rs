//! Tables in a page.

use super::Severity;
use crate::text::escape;

/// A table with a header row.
#[derive(Clone, Debug)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
    cards: bool,
}

/// One cell.
#[derive(Clone, Debug)]
pub struct Cell {
    html: String,
    numeric: bool,
}

impl Table {
    /// A table without rows.
    pub fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let header = header.into_iter().map(|name| escape(name.as_ref())).collect();
        Self { header, rows: Vec::new(), cards: false }
    }

    /// On a narrow screen each row becomes a card headed by its first cell, and nothing scrolls.
    pub(crate) fn cards(self) -> Self {
        Self { cards: true, ..self }
    }

    /// Adds a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The number of rows, without the header.
    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The `table` element.
    pub fn html(&self) -> String {
        let class = |numeric| if numeric { " class=\"number\"" } else { "" };
        let mut html =
            format!("<table{}>\n<thead><tr>", if self.cards { " class=\"cards\"" } else { "" });
        for (column, name) in self.header.iter().enumerate() {
            let numeric = self.rows.iter().any(|row| row.get(column).is_some_and(|c| c.numeric));
            html += &format!("<th{}>{name}</th>", class(numeric));
        }
        html += "</tr></thead>\n<tbody>\n";
        for row in &self.rows {
            let cells = row.iter().enumerate().map(|(column, cell)| {
                let name = self.header.get(column).filter(|_| self.cards && column > 0);
                let label = name.map(|name| format!(" data-label=\"{name}\"")).unwrap_or_default();
                format!("<td{}{label}>{}</td>", class(cell.numeric), cell.html)
            });
            html += &format!("<tr>{}</tr>\n", cells.collect::<String>());
        }
        html + "</tbody>\n</table>"
    }
}

impl Cell {
    /// Left-aligned text. Long text wraps.
    pub fn text(text: impl AsRef<str>) -> Self {
        let class = if text.as_ref().chars().count() > 24 { "long" } else { "short" };
        let html = format!("<span class=\"{class}\">{}</span>", escape(text.as_ref()));
        Self { html, numeric: false }
    }

    /// A right-aligned number, which never wraps.
    pub fn number(text: impl AsRef<str>) -> Self {
        Self { html: escape(text.as_ref()), numeric: true }
    }

    /// A verdict of a word or two, on a coloured background.
    pub(crate) fn badge(severity: Severity, text: impl AsRef<str>) -> Self {
        let html =
            format!("<span class=\"badge {}\">{}</span>", severity.class(), escape(text.as_ref()));
        Self { html, numeric: false }
    }
}
