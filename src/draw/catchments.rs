//! Who serves where, and how far it is: two maps of the same targets.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Formatter};

use super::areas::{self, Area, Ground};
use super::frame::{Frame, MARGIN, Projection};
use super::legend::{Entry, Legend, Symbol};
use super::pen::{FONT, Ink, Pen, Pixel, Xml, steps};
use crate::geometry::Bounds;

/// The longer side of each map, and the height of its heading, in pixels.
const SIZE: f64 = 800.0;
const HEADING: f64 = 28.0;

/// The colours of sources. Up to so many sources each have their own, and a row of the legend.
const SOURCE_INKS: [Ink; 6] =
    [Ink::Blue, Ink::Orange, Ink::Green, Ink::Red, Ink::Purple, Ink::Sand];

/// The colours of ever greater lengths.
const LENGTH_INKS: [Ink; 5] = [Ink::Blue, Ink::Green, Ink::Orange, Ink::Red, Ink::Purple];

/// The even steps of length cover this share of the targets, so that a few far ones do not make all others alike.
const COVERED: f64 = 0.9;

/// More sources than this get no names on the map. Each still tells its own to a pointer.
const MOST_NAMED: usize = 30;

/// A target, with its closest source by number and the length from it, if it has any.
type Served = ([f64; 3], Option<(usize, f64)>);

/// The vertices of a line, and the targets at its two ends if the targets are the nodes.
type Street = (Vec<[f64; 3]>, Option<[usize; 2]>);

/// It displays as an SVG document.
pub(crate) struct Catchments {
    projection: Projection,
    /// Each with its name. One that was refused has no position.
    sources: Vec<(Option<[f64; 3]>, String)>,
    targets: Vec<Served>,
    streets: Vec<Street>,
    areas: Vec<Area>,
    are_metres: bool,
}

/// What differs between the two maps.
struct Panel<'a> {
    heading: String,
    ink: &'a dyn Fn((usize, f64)) -> Ink,
    legend: Legend,
    loads: &'a [(usize, f64)],
    source_inks: Option<&'a [Ink]>,
}

impl Catchments {
    pub fn new(
        projection: Projection,
        sources: Vec<(Option<[f64; 3]>, String)>,
        targets: Vec<Served>,
        are_metres: bool,
    ) -> Self {
        Catchments {
            projection,
            sources,
            targets,
            streets: Vec::new(),
            areas: Vec::new(),
            are_metres,
        }
    }

    /// Adds a line. Each half has the colour of the target at its end, and without those it is grey.
    pub fn add_street(&mut self, mut line: Vec<[f64; 3]>, ends: Option<[usize; 2]>) {
        if let ([a, b], Some(_)) = (&line[..], ends) {
            line.insert(1, [0, 1, 2].map(|axis| 0.5 * (a[axis] + b[axis])));
        }
        self.streets.push((line, ends));
    }

    /// Adds the obstacles and the outer boundary of a `layout`, and the zones that are `closed`.
    #[cfg(feature = "obstacles")]
    pub fn add_layout<'a>(
        &mut self,
        layout: &'a crate::obstacles::MapLayout,
        closed: impl Iterator<Item = &'a crate::obstacles::Polygon<[f64; 2]>>,
    ) {
        let closed = closed.map(|it| Area::of(it, Ground::ClosedZone));
        self.areas.extend(Area::of_layout(layout).chain(closed));
    }

    fn are_nodes(&self) -> bool {
        self.streets.iter().any(|street| street.1.is_some())
    }

    fn counted(&self, count: usize) -> String {
        let noun = if self.are_nodes() { "node" } else { "target" };
        format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
    }

    /// A length to three digits.
    fn length(&self, length: f64) -> String {
        let (value, unit) = match length {
            999.5.. if self.are_metres => (length / 1e3, " km"),
            _ => (length, if self.are_metres { " m" } else { "" }),
        };
        let value: f64 = format!("{value:.2e}").parse().unwrap_or(value);
        if value == 0.0 || (1e-4..1e7).contains(&value) {
            format!("{value}{unit}")
        } else {
            format!("{value:e}{unit}")
        }
    }

    /// How many targets each source serves, and the greatest length to them.
    fn loads(&self) -> Vec<(usize, f64)> {
        let mut loads = vec![(0, 0.0); self.sources.len()];
        for (source, length) in self.targets.iter().filter_map(|it| it.1) {
            loads[source] = (loads[source].0 + 1, length.max(loads[source].1));
        }
        loads
    }

    fn caption(&self, source: usize, (count, farthest): (usize, f64)) -> String {
        let reach =
            if count > 0 { format!(", up to {}", self.length(farthest)) } else { String::new() };
        format!("{}: {}{reach}", self.sources[source].1, self.counted(count))
    }

    /// The largest catchments choose first, each the colour that it borders least, and of those the rarest.
    fn source_inks(&self, frame: &Frame, loads: &[(usize, f64)]) -> Vec<Ink> {
        if self.sources.len() <= SOURCE_INKS.len() {
            return SOURCE_INKS.to_vec();
        }
        // Two catchments border where they have targets in one cell, or in two that touch.
        let side = (2.0 * SIZE / (self.targets.len() as f64).sqrt()).max(6.0);
        let mut cells: BTreeMap<[i64; 2], BTreeSet<usize>> = BTreeMap::new();
        for (point, (source, _)) in self.targets.iter().filter_map(|it| Some((it.0, it.1?))) {
            let own = cells.entry(frame.pixel(&point).map(|x| (x / side) as i64)).or_default();
            own.extend((own.len() < SOURCE_INKS.len()).then_some(source));
        }
        let mut borders = vec![Vec::new(); self.sources.len()];
        for (&[x, y], own) in &cells {
            let around = (x - 1..=x + 1).flat_map(|x| cells.range([x, y - 1]..=[x, y + 1]));
            for &other in around.flat_map(|cell| cell.1) {
                own.iter().for_each(|&source| borders[source].push(other));
            }
        }
        let mut order: Vec<usize> = (0..self.sources.len()).collect();
        order.sort_by_key(|&source| Reverse(loads[source].0));
        let mut chosen: Vec<Option<usize>> = vec![None; self.sources.len()];
        let mut uses = [0; SOURCE_INKS.len()];
        for source in order {
            let mut contacts = [0; SOURCE_INKS.len()];
            borders[source].iter().filter_map(|&it| chosen[it]).for_each(|ink| contacts[ink] += 1);
            chosen[source] = (0..uses.len()).min_by_key(|&ink| (contacts[ink], uses[ink]));
            chosen[source].into_iter().for_each(|ink| uses[ink] += 1);
        }
        chosen.into_iter().flatten().map(|ink| SOURCE_INKS[ink]).collect()
    }

    /// The greatest length of each colour: some round steps, and then the greatest of all.
    fn bands(&self) -> Vec<f64> {
        let mut lengths: Vec<f64> = self.targets.iter().filter_map(|it| Some(it.1?.1)).collect();
        lengths.sort_unstable_by(f64::total_cmp);
        let Some(&most) = lengths.last() else { return Vec::new() };
        let even = LENGTH_INKS.len() - 1;
        let covered =
            Some(lengths[(COVERED * lengths.len() as f64) as usize]).filter(|&it| it > 0.0);
        let wanted = covered.unwrap_or(most) / even as f64;
        let power = 10_f64.powf(wanted.log10().floor());
        let round = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5].map(|digits| digits * power);
        let step = round.into_iter().rfind(|&it| it <= wanted).unwrap_or(wanted);
        let limits = (1..=even).map(|band| band as f64 * step);
        limits.filter(|&it| it < most).chain([most]).collect()
    }

    /// Some entries, and then those that both maps have.
    fn legend(&self, frame: &Frame, own: impl Iterator<Item = (Ink, String)>) -> Legend {
        let symbol = if self.are_nodes() { Symbol::Line } else { Symbol::Dot };
        let lost = self.targets.iter().filter(|it| it.1.is_none()).count();
        let lost: Option<Entry> = (lost > 0).then(|| {
            (symbol, Ink::Grey, format!("no way from any source: {}", self.counted(lost)))
        });
        let own = own.map(|(ink, text)| (symbol, ink, text));
        Legend::new(frame, own.chain(lost).chain(areas::entries(&self.areas)))
    }

    /// The streets, and the targets on top.
    fn draw_targets(&self, f: &mut Formatter<'_>, frame: &Frame, panel: &Panel) -> fmt::Result {
        let inks: Vec<Ink> = [Ink::Grey].into_iter().chain(SOURCE_INKS).collect();
        let pen_of = |target: usize| {
            let ink = self.targets[target].1.map_or(Ink::Grey, panel.ink);
            inks.iter().position(|&it| it == ink).unwrap_or(0)
        };
        let [mut lines, mut dots] =
            [(); 2].map(|()| inks.iter().map(|_| Pen::default()).collect::<Vec<_>>());
        let mut is_on_street = vec![false; self.targets.len()];
        for (line, ends) in &self.streets {
            ends.iter().flatten().for_each(|&end| is_on_street[end] = true);
            for (at, piece) in line.windows(2).enumerate() {
                let pen =
                    ends.map_or(0, |ends| pen_of(ends[usize::from(2 * at + 1 >= line.len())]));
                frame.join(&mut lines[pen], &piece[0], &piece[1]);
            }
        }
        let room = SIZE / (self.targets.len() as f64).sqrt();
        for (target, (point, served)) in self.targets.iter().enumerate() {
            if !is_on_street[target] || served.is_none() {
                dots[pen_of(target)].dot(frame.pixel(point));
            }
        }
        let (line, dot, opacity) = if self.are_nodes() {
            ((0.2 * room).clamp(0.5, 2.5), (0.4 * room).clamp(1.0, 7.0), 1.0)
        } else {
            (0.5, (0.4 * room).clamp(1.0, 8.0), 0.5)
        };
        for (class, pens, width, opacity) in
            [("edges", lines, line, opacity), ("targets", dots, dot, 1.0)]
        {
            write!(
                f,
                r#"<g class="{class}" stroke-width="{}" opacity="{opacity}">"#,
                steps(width)
            )?;
            inks.iter()
                .zip(pens)
                .try_for_each(|(ink, pen)| write!(f, r#"<g stroke="{ink}">{pen}</g>"#))?;
            writeln!(f, "</g>")?;
        }
        Ok(())
    }

    /// Each source is a dark ring, which a white one sets off from any page.
    fn draw_sources(&self, f: &mut Formatter<'_>, frame: &Frame, panel: &Panel) -> fmt::Result {
        let radius = (60.0 / (self.sources.len() as f64).sqrt()).clamp(1.5, 6.0);
        let [r, ring, halo] = [radius, 0.35 * radius, 1.4 * radius].map(steps);
        let placed =
            self.sources.iter().enumerate().filter_map(|(at, it)| Some((at, frame.pixel(&it.0?))));
        for (source, pixel) in placed.clone() {
            let [x, y] = pixel.map(steps);
            let fill = panel.source_inks.map_or("#fff".to_owned(), |inks| inks[source].to_string());
            writeln!(
                f,
                r##"<g class="source"><title>{}</title><circle cx="{x}" cy="{y}" r="{halo}" fill="#fff"/><circle cx="{x}" cy="{y}" r="{r}" fill="{fill}" stroke="#222" stroke-width="{ring}"/></g>"##,
                Xml(&self.caption(source, panel.loads[source]))
            )?;
        }
        if panel.source_inks.is_none() || self.sources.len() > MOST_NAMED {
            return Ok(());
        }
        // Each name takes the corner of its ring at which it leaves the map and covers others least.
        let around =
            |at: Pixel| Bounds { low: at.map(|x| x - radius), high: at.map(|x| x + radius) };
        let mut taken: Vec<_> = placed.clone().map(|it| around(it.1)).collect();
        for (source, [x, y]) in placed {
            let name = &self.sources[source].1;
            let width = 0.58 * FONT * name.chars().count() as f64;
            let corners =
                [[1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[right, down]| {
                    let near = [x + right * (radius + 2.0), y + down * 3.0];
                    Bounds::around(&[near, [near[0] + right * width, near[1] + down * FONT]])
                });
            let cost = |own: &Bounds<2>| {
                let is_cut = own.low.iter().any(|&x| x < 0.0)
                    || own.high[0] > frame.width
                    || own.high[1] > frame.height;
                (is_cut, taken.iter().filter(|it| it.gap(own) == 0.0).count())
            };
            let own = corners.into_iter().min_by_key(cost).unwrap_or(corners[0]);
            taken.push(own);
            let [x, y] = [own.centre()[0], own.high[1] - 0.2 * FONT].map(steps);
            writeln!(
                f,
                r##"<text x="{x}" y="{y}" text-anchor="middle" fill="#222" stroke="#fff" stroke-width="35" paint-order="stroke">{}</text>"##,
                Xml(name)
            )?;
        }
        Ok(())
    }

    fn draw(
        &self,
        f: &mut Formatter<'_>,
        frame: &Frame,
        panel: &Panel,
        [x, y]: Pixel,
    ) -> fmt::Result {
        let [x, y, left, base] = [x, y + HEADING, MARGIN, -0.3 * HEADING].map(steps);
        let [right, floor] = [frame.width, frame.height].map(steps);
        writeln!(
            f,
            r#"<g transform="translate({x} {y})"><text x="{left}" y="{base}" fill="{}" font-weight="bold">{}</text>"#,
            Ink::Grey,
            panel.heading
        )?;
        writeln!(
            f,
            r#"<svg width="{right}" height="{floor}" fill="none" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        Ground::ALL.iter().try_for_each(|&ground| areas::draw(f, frame, &self.areas, ground))?;
        self.draw_targets(f, frame, panel)?;
        self.draw_sources(f, frame, panel)?;
        writeln!(f, "</svg>{}</g>", panel.legend)
    }
}

impl fmt::Display for Catchments {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ends =
            self.sources.iter().filter_map(|it| it.0).chain(self.targets.iter().map(|it| it.0));
        let frame =
            areas::frame(self.projection, &ends.collect::<Vec<_>>(), &[], &self.areas, SIZE);
        let (loads, bands, count) = (self.loads(), self.bands(), self.sources.len());
        let inks = self.source_inks(&frame, &loads);
        let has_own_inks = count <= SOURCE_INKS.len();
        let captions =
            (0..count).filter(|_| has_own_inks).map(|it| (inks[it], self.caption(it, loads[it])));
        let repeats = if has_own_inks { "" } else { "; colours repeat" };
        let who = Panel {
            heading: format!("The closest of {count} sources (rings{repeats})"),
            ink: &|(source, _)| inks[source],
            legend: self.legend(&frame, captions),
            loads: &loads,
            source_inks: Some(&inks),
        };
        let limits = bands.iter().map(|&limit| format!("up to {}", self.length(limit)));
        let how_far = Panel {
            heading: "The length from the closest source".to_owned(),
            ink: &|(_, length)| LENGTH_INKS[bands.partition_point(|&limit| limit < length)],
            legend: self.legend(&frame, LENGTH_INKS.into_iter().zip(limits)),
            loads: &loads,
            source_inks: None,
        };
        let [first, second] =
            [&who, &how_far].map(|it| HEADING + it.legend.bottom().unwrap_or(frame.height));
        let (at, width, height) = if frame.width > 1.3 * frame.height {
            ([0.0, first], frame.width, first + second)
        } else {
            ([frame.width, 0.0], 2.0 * frame.width, first.max(second))
        };
        let [right, bottom, font] = [width, height, FONT].map(steps);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {right} {bottom}" role="img" font-family="sans-serif" font-size="{font}">"#
        )?;
        writeln!(
            f,
            "<title>The closest of {count} sources for {}</title>",
            self.counted(self.targets.len())
        )?;
        self.draw(f, &frame, &who, [0.0; 2])?;
        self.draw(f, &frame, &how_far, at)?;
        writeln!(f, "</svg>")
    }
}
