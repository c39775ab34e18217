//! What a plot needs of a comparison, in memory that does not grow with its length.

use std::collections::VecDeque;

const EXCERPT: usize = 8192;
/// The part of the excerpt that comes before the first difference.
const LEAD_IN: usize = 512;
const MOST_STRETCHES: usize = 1024;

/// A moment of the recording, or the peaks of a stretch of it. Full scale is 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// From the start of the file.
    pub seconds: f64,
    /// What was recorded.
    pub recorded: f64,
    /// That, less the model's.
    pub difference: f64,
}

/// The samples round the first difference, and an outline of the whole.
#[derive(Default)]
pub struct Evidence {
    /// From just before the first difference, or else from the start.
    pub excerpt: Vec<Point>,
    /// The first difference's place in the excerpt.
    pub focus: Option<usize>,
    /// The peaks of equal stretches.
    pub outline: Vec<Point>,
    recent: VecDeque<Point>,
    samples: u64,
    /// A stretch has 2 to this power samples.
    stretch_bits: u32,
}

impl Evidence {
    pub(crate) fn push(&mut self, point: Point, is_wrong: bool) {
        if self.focus.is_none() {
            if is_wrong {
                self.excerpt = self.recent.drain(..).collect();
                self.focus = Some(self.excerpt.len());
            } else if self.recent.len() == LEAD_IN {
                self.recent.pop_front();
            }
            self.recent.push_back(point);
        }
        if self.excerpt.len() < EXCERPT {
            self.excerpt.push(point);
        }

        if self.samples >> self.stretch_bits == MOST_STRETCHES as u64 {
            self.outline = self
                .outline
                .chunks(2)
                .map(|it| peaks(it[0], it[1]))
                .collect();
            self.stretch_bits += 1;
        }
        match self
            .outline
            .get_mut((self.samples >> self.stretch_bits) as usize)
        {
            Some(stretch) => *stretch = peaks(*stretch, point),
            None => self.outline.push(peaks(point, point)),
        }
        self.samples += 1;
    }
}

fn peaks(first: Point, second: Point) -> Point {
    Point {
        seconds: first.seconds,
        recorded: first.recorded.abs().max(second.recorded.abs()),
        difference: first.difference.abs().max(second.difference.abs()),
    }
}
