//! Trips and proposed links. Each record spans two nodes or two positions, and is no edge of the network.

use super::ends::{EndPoints, EndReader};
use super::fields::{Fields, LengthField};
use super::file::{EdgeFile, Records};
use super::table;
use crate::io::crs::Declaration;
use crate::io::error::{Location, Occurrences, Result, Warning, quoted};
use crate::io::read::layer::Layer;
use crate::io::read::options::Wanted;
use crate::io::read::shapes::{self, Figure, Position};
use crate::io::read::table::{ColumnRole, plain_name};
use crate::io::{Ends, PointSet, Reader, Text};

/// The plain names of a trip's weight, best first.
const WEIGHTS: &str = "weight trips count flow demand volume travellers travelers passengers commuters people \
    persons frequency total all value n w";

/// Words in the names of columns of numbers that are no weights.
const OTHER_NUMBERS: &str =
    "time duration hour day date month year mode purpose zone length dist speed";

/// What may stand before or after the name of an axis, for the start and for the end.
const SIDES: &str = "from/to origin/destination origin/dest orig/dest o/d start/end source/target src/dst \
    home/work pickup/dropoff a/b 1/2 0/1";

/// The names of two axes, and whether they are angles.
const AXES: [([&str; 2], bool); 6] = [
    (["lon", "lat"], true),
    (["lng", "lat"], true),
    (["long", "lat"], true),
    (["longitude", "latitude"], true),
    (["x", "y"], false),
    (["easting", "northing"], false),
];

/// Where a record starts and ends.
#[derive(Debug, Clone)]
pub(crate) enum Course {
    Nodes([u32; 2]),
    /// At least two places, each `[x, y]` or `[lon, lat]`.
    Line(Vec<[f64; 2]>),
}

#[derive(Debug, Clone)]
pub(crate) struct Span {
    /// The number of its record, from 0.
    pub row: usize,
    pub course: Course,
    /// The way there and the way back if they are open, each with any stated length. A trip has its weight there.
    pub ways: [Option<Option<f64>>; 2],
    /// Its name or else its id, which may be empty.
    pub name: String,
}

type Spans = (Vec<Span>, Vec<Warning>);

impl Reader {
    /// The records of a file among `points`, as trips with weights, or else as links with lengths and directions.
    pub(crate) fn spans(&self, text: &Text, points: &PointSet, are_trips: bool) -> Result<Spans> {
        let (source, points) = (self.source(text, Wanted::Lines)?, &EndPoints::new(points));
        match source.layer() {
            Some(layer) => self.spans_of_layer(layer, points, are_trips),
            None => source
                .check_table("trips or links")
                .and_then(|()| self.spans_of_table(text, points, are_trips)),
        }
    }

    fn spans_of_layer(&self, layer: Layer, points: &EndPoints, are_trips: bool) -> Result<Spans> {
        if layer.features.len() == 0 && layer.nodes().is_none() {
            return Ok(Spans::default());
        }
        let corners = corner_fields(&layer.names());
        layer.edges(self, points)?.spans(corners, layer.stated_ends(self, points), are_trips)
    }

    fn spans_of_table(&self, text: &Text, points: &EndPoints, are_trips: bool) -> Result<Spans> {
        // Without a row below them, names that mean nothing to edges are not known to be a header.
        let mut lines = text.lines(0);
        if let (Some(only), None) = (lines.next(), lines.next())
            && corner_fields(&only.text.split([',', ';', '\t', ' ']).collect::<Vec<_>>()).is_some()
        {
            return Ok(Spans::default());
        }
        let mut table = table::edge_table(text, 0, points)?;
        if table.width() == 0 {
            return Ok((Vec::new(), table.read(|_| Ok(()))?));
        }
        let names = table::names(&table);
        // On the globe, bare numbers leave open which is the latitude.
        let is_bare = !table.has_header() && !points.set.geometry.is_globe();
        let is_bare =
            is_bare && (4..=5).contains(&table.width()) && (0..4).all(|it| table.is_numeric(it));
        let corners = corner_fields(&names).or(is_bare.then_some(([0, 1, 2, 3], false)));
        let fields = match corners {
            Some(_) if is_bare => {
                Fields::of(&names, None, LengthField::Chosen((names.len() > 4).then_some(4)))
            }
            Some(_) => {
                Fields::of(&names, None, LengthField::ByName.or_weight(self, &names, table.top())?)
            }
            None => table::fields(&mut table, self)?,
        };
        let numbers: Vec<usize> = (0..table.width()).filter(|&it| table.is_numeric(it)).collect();
        table.settle_decimal(&numbers, self.decimal);
        let stated = table::stated_ends(&table, &fields, points);
        let file = EdgeFile::new(text, self, points, &table, fields, Declaration::default(), None);
        file.spans(corners, stated, are_trips)
    }
}

/// The fields with the two coordinates of the start and then of the end, and whether they are angles.
fn corner_fields(names: &[&str]) -> Option<([usize; 4], bool)> {
    let plain: Vec<String> = names.iter().map(|name| plain_name(name)).collect();
    let find = |side: &str, axis: &str| {
        plain.iter().position(|it| *it == format!("{side}{axis}") || *it == format!("{axis}{side}"))
    };
    SIDES.split(' ').filter_map(|sides| sides.split_once('/')).find_map(|(from, to)| {
        AXES.iter().find_map(|&([x, y], are_angles)| {
            Some(([find(from, x)?, find(from, y)?, find(to, x)?, find(to, y)?], are_angles))
        })
    })
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// A record's line places it, or else its `corners`, or else the nodes that it names.
    fn spans(
        mut self,
        corners: Option<([usize; 4], bool)>,
        stated: Option<Ends>,
        are_trips: bool,
    ) -> Result<Spans> {
        let mut warnings = Vec::from_iter(self.compare_systems()?);
        let corners = corners.filter(|_| !self.has_drawn_lines());
        if let Some((_, true)) = corners {
            let angles = Declaration { implies_degrees: true, ..Declaration::default() };
            let (placement, doubt) =
                self.reader.beside(self.text, &angles, [[0.0; 2]], self.points.set)?;
            self.placement = placement;
            warnings.extend(doubt);
        }
        let corners = corners.map(|it| it.0);
        let courses =
            match self.fields.ends.filter(|_| corners.is_none() && !self.has_drawn_lines()) {
                Some(fields) => self.named_courses(fields, stated)?,
                None => self.drawn_courses(corners)?,
            };
        let ways = if are_trips {
            self.weights(corners, &mut warnings)?
                .into_iter()
                .map(|it| [Some(Some(it)), None])
                .collect()
        } else {
            let are_drawn = courses.iter().any(|it| matches!(it, Some(Course::Line(_))));
            warnings.extend(self.doubt_cost(are_drawn));
            self.ways(&mut warnings)?
        };
        let called = |field: &usize| ColumnRole::of(self.records.field_name(*field));
        let is_name = |field: &usize| {
            let name = self.records.field_name(*field);
            called(field) == Some(ColumnRole::Name)
                && !name.starts_with("source")
                && !name.starts_with("target")
        };
        let label = (0..self.records.field_count()).find(is_name).or(self.fields.id);
        let (mut spans, mut skipped) = (Vec::new(), Occurrences::default());
        let mut rows = courses.into_iter().zip(ways).enumerate();
        warnings.extend(self.records.each(|record| {
            let name = self.cell(record, label).unwrap_or("").to_owned();
            match rows.next() {
                Some((row, (Some(course), ways))) => spans.push(Span { row, course, ways, name }),
                _ => skipped.add(|| self.records.place(record, 0)),
            }
            Ok(())
        })?);
        if spans.is_empty()
            && (skipped.count() > 0 || self.records.field_count() > 0 && self.is_shapeless(corners))
        {
            let wanted =
                "lines, the columns source and target, or such as from_x, from_y, to_x and to_y";
            return Err(self.text.whole().invalid(format!("expected {wanted}")));
        }
        warnings.extend(skipped.warning("skipped a row that has no two ends", ""));
        Ok((spans, warnings))
    }

    /// A proposal's `cost` is more likely money than length. It counts only if there is no line to measure.
    fn doubt_cost(&mut self, are_drawn: bool) -> Option<Warning> {
        let name = self.records.field_name(self.fields.length?);
        if self.reader.has_weight() || !plain_name(name).starts_with("cost") {
            return None;
        }
        let message = if are_drawn {
            (self.fields.length, self.fields.metres) = (None, None);
            format!("measured the lines, and did not take {} for their lengths", quoted(name))
        } else {
            format!("took {} for the lengths", quoted(name))
        };
        Some(self.text.whole().warning(message))
    }

    fn is_shapeless(&self, corners: Option<[usize; 4]>) -> bool {
        corners.is_none() && self.fields.ends.is_none() && !self.has_lines()
    }

    fn has_drawn_lines(&self) -> bool {
        let mut found = false;
        let look = |record: &R::Record| {
            found = found || self.figure(record)?.is_some_and(|it| !shapes::lines(&it).is_empty());
            Ok(())
        };
        self.has_lines() && (self.records.each(look).is_err() || found)
    }

    fn named_courses(
        &self,
        fields: [usize; 2],
        stated: Option<Ends>,
    ) -> Result<Vec<Option<Course>>> {
        let mut reader = EndReader::new(self.points, self.reader.ends.or(stated));
        let mut are_named = Vec::new();
        self.records.each(|record| {
            let [source, target] = fields.map(|field| self.records.get(record, field));
            are_named.push(source.is_some() && target.is_some());
            let ends = source.zip(target).into_iter().flat_map(<[&str; 2]>::from);
            ends.zip(fields)
                .try_for_each(|(end, it)| reader.push(end, || self.records.place(record, it)))
        })?;
        let (ends, _) = reader.finish(self.text.whole())?;
        let mut pairs = ends.as_chunks().0.iter().copied().map(Course::Nodes);
        Ok(are_named.into_iter().map(|it| it.then(|| pairs.next()).flatten()).collect())
    }

    fn drawn_courses(&self, corners: Option<[usize; 4]>) -> Result<Vec<Option<Course>>> {
        let mut courses = Vec::new();
        self.records.each(|record| {
            let parts = match corners {
                Some(fields) => {
                    let [a, b, c, d] =
                        fields.map(|it| self.records.value(record, it, "a coordinate"));
                    let coordinates = [vec![a?, b?], vec![c?, d?]].map(Position::from).to_vec();
                    let place = || self.records.place(record, fields[0]);
                    shapes::placed_lines(
                        &Figure::LineString { coordinates },
                        &self.placement,
                        place,
                    )?
                }
                None => self.parts(record)?,
            };
            let start = parts.first().map(|part| part[0]);
            let line = start.map(|start| shapes::chained(parts, start, self.geometry()));
            let line = line.filter(|line| line.len() > 1);
            courses.push(
                line.map(|it| Course::Line(it.into_iter().map(|[x, y, _]| [x, y]).collect())),
            );
            Ok(())
        })?;
        Ok(courses)
    }

    /// The weight of each trip, which is 1 if no field has it.
    fn weights(
        &self,
        corners: Option<[usize; 4]>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<f64>> {
        let field = self.weight_field(corners, warnings)?;
        let mut weights = Vec::new();
        self.records.each(|record| {
            let wanted = "a finite weight that is not negative";
            let weight = field.map_or(Ok(1.0), |it| self.records.value(record, it, wanted))?;
            if !(weight >= 0.0 && weight.is_finite()) {
                let place: Location = self.records.place(record, field.unwrap_or(0));
                return Err(place.expected(wanted, self.cell(record, field).unwrap_or("")));
            }
            weights.push(weight);
            Ok(())
        })?;
        Ok(weights)
    }

    /// The field with a weight's name, or else the only one of numbers that means nothing else.
    fn weight_field(
        &self,
        corners: Option<[usize; 4]>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<usize>> {
        let name = |field: usize| self.records.field_name(field);
        let used: Vec<usize> =
            corners.into_iter().flatten().chain(self.fields.ends.into_iter().flatten()).collect();
        let mut free: Vec<usize> =
            (0..self.records.field_count()).filter(|it| !used.contains(it)).collect();
        let called = |wanted| free.iter().copied().find(|&it| plain_name(name(it)) == wanted);
        let unnamed = self.fields.length.filter(|&it| name(it).is_empty());
        if let Some(field) = WEIGHTS.split(' ').find_map(called).or(unnamed) {
            return Ok(Some(field));
        }
        let means_nothing = |name: &str| {
            let is_other = OTHER_NUMBERS.split(' ').any(|word| plain_name(name).contains(word));
            !is_other && ColumnRole::of(name).is_none()
        };
        free.retain(|&field| !name(field).is_empty() && means_nothing(name(field)));
        self.records.each(|record| {
            free.retain(|&field| self.records.value(record, field, "").is_ok());
            Ok(())
        })?;
        let listed = free.iter().map(|&field| quoted(name(field))).collect::<Vec<_>>().join(" or ");
        match free[..] {
            [] => Ok(None),
            [field] => {
                warnings.push(self.text.whole().warning(format!("took {listed} for the weights of the trips")));
                Ok(Some(field))
            }
            _ => Err(self.text.whole().invalid(format!(
                "the weights of the trips may be {listed}; call their column \"weight\", or leave the others out"
            ))),
        }
    }
}
