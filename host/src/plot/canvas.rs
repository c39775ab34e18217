//! The look that all panels share: fonts, colours, headings, legends and axes.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

/// The embedded font. An SVG's viewer falls back along the list.
pub(super) const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
pub(super) const WIDTH: i32 = 1400;
pub(super) const PANEL_HEIGHT: i32 = 400;
pub(super) const LEFT: i32 = 116;
pub(super) const RIGHT: i32 = 40;
const HEADING_HEIGHT: i32 = 44;
const TEXT_SIZE: i32 = 20;

// From Okabe and Ito's palette, which survives colour blindness.
pub(super) const SIGNAL: RGBColor = RGBColor(0, 114, 178);
pub(super) const MODEL: RGBColor = RGBColor(245, 200, 110);
pub(super) const FAULT: RGBColor = RGBColor(213, 94, 0);
const GRID: RGBColor = RGBColor(225, 225, 225);

pub(super) type Drawn<T, B> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;
type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// How a series looks, on its chart and in the legend.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Line(RGBColor, i32),
    Cross,
}

/// An area whose lengths are given in the figure's units, each of `scale` pixels.
pub(super) struct Canvas<B: DrawingBackend> {
    pub area: DrawingArea<B, Shift>,
    pub scale: i32,
}

impl<B: DrawingBackend> Canvas<B> {
    pub fn part(&self, (x, y): (i32, i32), (width, height): (i32, i32)) -> Self {
        let area = self
            .area
            .clone()
            .shrink(self.at(x, y), self.at(width, height));
        Self {
            area,
            scale: self.scale,
        }
    }

    pub fn stroke(&self, mark: Mark) -> ShapeStyle {
        let (colour, width) = match mark {
            Mark::Line(colour, width) => (colour, width),
            Mark::Cross => (FAULT, 2),
        };
        colour.stroke_width((width * self.scale) as u32)
    }

    /// One line at the left margin, shortened to fit before `right`.
    pub fn caption(&self, text: &str, size: i32, y: i32, right: i32) -> Drawn<(), B> {
        // XML cannot hold control characters, even escaped.
        let printable = |c: char| {
            if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') {
                ' '
            } else {
                c
            }
        };
        let mut line: String = text.chars().take(300).map(printable).collect();
        while self.width_of(&line, size)? > right - LEFT
            && line.pop().is_some()
            && line.pop().is_some()
        {
            line.push('…');
        }
        self.area
            .draw_text(&line, &self.text(size), self.at(LEFT, y))
    }

    /// A panel's heading and legend. Both are above the chart, where they can hide no data.
    pub fn heading(&self, text: &str, legend: &[(Mark, &str)]) -> Drawn<(), B> {
        let (mut x, y) = (WIDTH - RIGHT, HEADING_HEIGHT / 2 + 2);
        for &(mark, label) in legend.iter().rev() {
            x -= self.width_of(label, TEXT_SIZE)?;
            self.area
                .draw_text(label, &self.text(TEXT_SIZE), self.at(x, y))?;
            let style = self.stroke(mark);
            match mark {
                Mark::Line(..) => self.area.draw(&PathElement::new(
                    [self.at(x - 36, y), self.at(x - 8, y)],
                    style,
                )),
                Mark::Cross => {
                    self.area
                        .draw(&Cross::new(self.at(x - 16, y), 5 * self.scale, style))
                }
            }?;
            x -= 60;
        }
        self.caption(text, TEXT_SIZE, y, x)
    }

    /// A chart under the heading, with its grid, ticks and the names of its axes.
    /// An x axis with no name has no ticks.
    pub fn chart(
        &self,
        (x_name, x): (&str, Range<f64>),
        (y_name, y): (&str, Range<f64>),
    ) -> Drawn<Chart<'_, B>, B> {
        let mut chart = ChartBuilder::on(&self.area)
            .margin_top(HEADING_HEIGHT * self.scale)
            .margin_right(RIGHT * self.scale)
            .margin_bottom(8 * self.scale)
            .x_label_area_size(60 * self.scale)
            .y_label_area_size((LEFT - 12) * self.scale)
            .margin_left(12 * self.scale)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(x_name)
            .y_desc(y_name)
            .x_labels(if x_name.is_empty() { 0 } else { 12 })
            .y_labels(11)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .label_style((FONT, 18 * self.scale))
            .axis_desc_style((FONT, TEXT_SIZE * self.scale))
            .set_all_tick_mark_size(5 * self.scale)
            .axis_style(self.stroke(Mark::Line(BLACK, 1)))
            .bold_line_style(self.stroke(Mark::Line(GRID, 1)))
            .light_line_style(TRANSPARENT)
            .draw()?;
        Ok(chart)
    }

    fn at(&self, x: i32, y: i32) -> (i32, i32) {
        (x * self.scale, y * self.scale)
    }

    fn text(&self, size: i32) -> TextStyle<'static> {
        TextStyle::from((FONT, size * self.scale)).pos(Pos::new(HPos::Left, VPos::Center))
    }

    fn width_of(&self, text: &str, size: i32) -> Drawn<i32, B> {
        Ok(self.area.estimate_text_size(text, &self.text(size))?.0 as i32 / self.scale)
    }
}

/// A tick's value with no trailing zeros, and a true minus sign.
fn tick(value: &f64) -> String {
    let rounded = (value * 1e9).round() / 1e9 + 0.0;
    match rounded.abs() {
        0.0 | 1e-4.. => format!("{rounded}"),
        _ => format!("{rounded:e}"),
    }
    .replace('-', "−")
}
