//! A first line that counts the points and their coordinates, as in the files of Triangle and
//! Qhull.

use super::{Reader, Text};
use crate::io::Warning;

pub(super) struct CountLine {
    start: usize,
    end: usize,
    kind: Counts,
}

enum Counts {
    /// The points and the dimension.
    Plain,
    /// Triangle's and TetGen's: those two, the attributes and the markers. Rows start with an id.
    Node { dimension: usize },
    /// It would do as counts, but looks just like the points below it.
    Doubtful,
}

impl CountLine {
    pub fn find(text: &Text) -> Option<CountLine> {
        let words = |line: &'_ str| {
            line.split('#').take(1).flat_map(cells).map(str::to_owned).collect::<Vec<_>>()
        };
        let mut lines = text.lines_without(&['#']);
        let first = lines.next()?;
        let second = lines.next()?;
        let head = words(first.text);
        // Qhull has the dimension and any remark on one line, and the count on the next.
        if let (Ok(dimension), Ok(count)) =
            (head.first()?.parse::<usize>(), second.text.parse::<usize>())
            && dimension > 1
        {
            let is_qhull =
                words(lines.next()?.text).len() == dimension && lines.count() + 1 == count;
            return is_qhull.then_some(CountLine {
                start: first.start,
                end: second.end,
                kind: Counts::Plain,
            });
        }
        let numbers: Vec<u32> = head.iter().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let numbers: Vec<_> = numbers.into_iter().map(|number| number as usize).collect();
        let width = words(second.text).len();
        let is_whole = |line: &str| cells(line).all(|cell| cell.parse::<i64>().is_ok());
        let kind = match numbers[..] {
            [_, 2] if width == 2 && text.lines_without(&['#']).all(|line| is_whole(line.text)) => {
                Counts::Doubtful
            }
            [_, dimension] if width == dimension => Counts::Plain,
            [_, dimension @ (2 | 3), attributes, markers @ (0 | 1)]
                if width.checked_sub(1 + dimension + markers) == Some(attributes)
                    && matches!(cells(second.text).next(), Some("0" | "1")) =>
            {
                Counts::Node { dimension }
            }
            _ => return None,
        };
        (lines.count() + 1 == numbers[0]).then_some(CountLine {
            start: first.start,
            end: first.end,
            kind,
        })
    }

    pub fn start_of_rows(&self) -> usize {
        if matches!(self.kind, Counts::Doubtful) { 0 } else { self.end }
    }

    /// Chooses the columns that the counts imply, unless the caller has chosen.
    pub fn guide(&self, reader: Reader) -> Reader {
        match self.kind {
            Counts::Node { dimension } if reader.columns.is_empty() => {
                let columns = if reader.geo { vec![3, 2] } else { (2..2 + dimension).collect() };
                reader.id_column("1").columns(columns.iter().map(usize::to_string))
            }
            _ => reader,
        }
    }

    pub fn warning(&self, text: &Text) -> Warning {
        text.locate(self.start).warning(match self.kind {
            Counts::Doubtful => "took this line for a point; if it counts the points, remove it",
            _ => "took this line for counts of points and coordinates; if it is a point, add a header",
        })
    }
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty())
}
