//! The panels of the figure.

use super::Recording;
use super::analysis::{Levels, Spectrogram};
use super::canvas::{Canvas, Drawn, FAULT, LEFT, MODEL, Mark, PANEL_HEIGHT, RIGHT, SIGNAL, WIDTH};
use super::image::Raster;
use super::window::{KAISER_BETA, MAIN_LOBE_BINS};
use plotters::prelude::*;
use std::ops::Range;

const TITLE_HEIGHT: i32 = 52;
const SPECTRUM_FLOOR_DB: f64 = -200.0;
const COLOURED_DB: Range<f64> = -140.0..0.0;
/// The most samples that can be told apart as dots, or as crosses.
const MAX_MARKERS: usize = 200;

pub(super) fn size(recording: &Recording) -> (u32, u32) {
    let panels = 2 + i32::from(spectrogram_of(recording).is_some());
    (WIDTH as u32, (TITLE_HEIGHT + panels * PANEL_HEIGHT) as u32)
}

/// Draws everything but the rasters, which each format places in its own way.
pub(super) fn draw<B: DrawingBackend>(
    canvas: &Canvas<B>,
    recording: &Recording,
) -> Drawn<Vec<Raster>, B> {
    let panel = |row| {
        canvas.part(
            (0, TITLE_HEIGHT + row * PANEL_HEIGHT),
            (WIDTH, PANEL_HEIGHT),
        )
    };
    canvas.area.fill(&WHITE)?;
    canvas.caption(&recording.run.title, 26, 32, WIDTH - RIGHT)?;
    waveform(&panel(0), recording)?;
    spectrum(&panel(1), recording)?;
    let rasters = match spectrogram_of(recording) {
        Some(columns) => spectrogram(&panel(2), columns, recording.run.sample_rate)?,
        None => Vec::new(),
    };
    canvas.area.present()?;
    Ok(rasters)
}

fn spectrogram_of(recording: &Recording) -> Option<&Spectrogram> {
    recording
        .spectrogram
        .as_ref()
        .filter(|spectrogram| spectrogram.columns.len() > 1)
}

fn waveform<B: DrawingBackend>(canvas: &Canvas<B>, recording: &Recording) -> Drawn<(), B> {
    let Recording { run, excerpt, .. } = recording;
    let time = |index: usize| 1e3 * (excerpt.start + index as u64) as f64 / run.sample_rate;
    let points = || {
        excerpt
            .points
            .iter()
            .enumerate()
            .map(|(i, point)| (time(i), point))
    };
    let signal: Vec<_> = points().map(|(t, point)| (t, point.value)).collect();
    let model: Vec<_> = points()
        .filter_map(|(t, point)| Some((t, point.model?)))
        .collect();
    let faults: Vec<_> = points().filter(|(_, point)| point.is_mismatch()).collect();

    // The model is a broad pale line under the capture, so that both show when they are equal.
    let (signal_mark, model_mark) = (Mark::Line(SIGNAL, 2), Mark::Line(MODEL, 6));
    let mut legend = vec![(signal_mark, run.label.as_str())];
    legend.extend((!model.is_empty()).then_some((model_mark, "Model")));
    legend.extend((!faults.is_empty()).then_some((Mark::Cross, "Mismatch")));
    let (mismatches, samples) = (excerpt.mismatches, excerpt.samples);
    let heading = match excerpt.first_mismatch {
        Some(first) => {
            format!("Waveform (mismatches: {mismatches} of {samples}, the first at sample {first})")
        }
        None if model.is_empty() => "Waveform".into(),
        None => format!("Waveform (mismatches: 0 of {samples})"),
    };
    canvas.heading(&heading, &legend)?;

    let peak = signal
        .iter()
        .chain(&model)
        .fold(0.0, |peak, (_, y)| y.abs().max(peak));
    let limit = if peak > 0.0 {
        1.15 * peak.max(1e-7)
    } else {
        1.0
    };
    let mut chart = canvas.chart(
        ("Time (ms)", time(0)..time(signal.len().max(2) - 1)),
        ("Amplitude (full scale = 1)", -limit..limit),
    )?;
    chart.draw_series(segments(&model, canvas.stroke(model_mark)))?;
    chart.draw_series(segments(&signal, canvas.stroke(signal_mark)))?;
    if signal.len() <= MAX_MARKERS {
        chart.draw_series(
            signal
                .iter()
                .map(|&at| Circle::new(at, 3 * canvas.scale, SIGNAL.filled())),
        )?;
    }
    let marked = faults.iter().step_by(faults.len() / MAX_MARKERS + 1);
    let cross = canvas.stroke(Mark::Cross);
    chart.draw_series(
        marked.map(|(t, point)| Cross::new((*t, point.value), 5 * canvas.scale, cross)),
    )?;
    Ok(())
}

/// A line in separate pieces, because the mitred joins of a single path spike past sharp peaks.
fn segments(
    points: &[(f64, f64)],
    style: ShapeStyle,
) -> impl Iterator<Item = PathElement<(f64, f64)>> {
    points
        .windows(2)
        .map(move |pair| PathElement::new(pair, style))
}

fn spectrum<B: DrawingBackend>(canvas: &Canvas<B>, recording: &Recording) -> Drawn<(), B> {
    let run = &recording.run;
    let mut traces = vec![(
        Mark::Line(SIGNAL, 1),
        run.label.as_str(),
        recording.spectrum.levels(),
    )];
    if recording.excerpt.mismatches > 0 {
        traces.push((
            Mark::Line(FAULT, 1),
            "Difference from model",
            recording.difference.levels(),
        ));
    }
    let window_len = traces[0].2.window_len;
    let main_lobe = MAIN_LOBE_BINS * run.sample_rate / window_len as f64;
    let caveat = match run.fundamental {
        _ if run.glides => ", averaged over the run",
        Some(hz) if hz < main_lobe => ", too short to show the floor",
        _ => "",
    };
    let legend: Vec<_> = traces
        .iter()
        .map(|&(mark, label, _)| (mark, label))
        .collect();
    canvas.heading(
        &format!("Spectrum (Kaiser window, β = {KAISER_BETA}, N = {window_len}{caveat})"),
        &legend,
    )?;

    let nyquist = run.sample_rate / 2e3;
    let loudest = traces
        .iter()
        .flat_map(|trace| &trace.2.dbfs)
        .fold(0.0, |top, db| db.max(top));
    let mut chart = canvas.chart(
        ("Frequency (kHz)", 0.0..nyquist),
        ("Level (dBFS)", SPECTRUM_FLOOR_DB..loudest),
    )?;
    for (mark, _, levels) in &traces {
        chart.draw_series(segments(&outline(levels, nyquist), canvas.stroke(*mark)))?;
    }
    Ok(())
}

/// The lowest and highest level in each pixel's bins, so that thinning loses no peak and no floor.
fn outline(levels: &Levels, nyquist: f64) -> Vec<(f64, f64)> {
    let step = nyquist / (levels.dbfs.len() - 1) as f64;
    let points: Vec<_> = (0..)
        .zip(&levels.dbfs)
        .map(|(bin, db)| (f64::from(bin) * step, db.max(SPECTRUM_FLOOR_DB)))
        .collect();
    let mut outline = Vec::new();
    for pixel in points.chunks(points.len().div_ceil((WIDTH - LEFT - RIGHT) as usize)) {
        let (mut low, mut high) = (pixel[0], pixel[0]);
        for &point in pixel {
            low = if point.1 < low.1 { point } else { low };
            high = if point.1 > high.1 { point } else { high };
        }
        outline.extend(if low.0 < high.0 {
            [low, high]
        } else {
            [high, low]
        });
    }
    outline.dedup();
    outline
}

fn spectrogram<B: DrawingBackend>(
    canvas: &Canvas<B>,
    spectrogram: &Spectrogram,
    sample_rate: f64,
) -> Drawn<Vec<Raster>, B> {
    const KEY_WIDTH: i32 = LEFT + 20 + RIGHT;
    canvas.heading(
        &format!(
            "Spectrogram (Kaiser window, β = {KAISER_BETA}, N = {})",
            spectrogram.window_len()
        ),
        &[],
    )?;
    let [start, end] = spectrogram.extent().map(|sample| sample / sample_rate);
    let (name, factor) = if end < 0.5 {
        ("Time (ms)", 1e3)
    } else {
        ("Time (s)", 1.0)
    };
    let main = canvas.part((0, 0), (WIDTH - KEY_WIDTH + RIGHT - 8, PANEL_HEIGHT));
    let chart = main.chart(
        (name, start * factor..end * factor),
        ("Frequency (kHz)", 0.0..sample_rate / 2e3),
    )?;
    let key = canvas.part((WIDTH - KEY_WIDTH, 0), (KEY_WIDTH, PANEL_HEIGHT));
    let key_chart = key.chart(("", 0.0..1.0), ("Level (dBFS)", COLOURED_DB))?;

    let columns = &spectrogram.columns;
    let colour = |db: f64| {
        let Range { start, end } = COLOURED_DB;
        ViridisRGB::get_color_normalized(db.clamp(start, end), start, end)
    };
    Ok(vec![
        Raster::new(
            chart.plotting_area().get_pixel_range(),
            (columns.len(), Spectrogram::ROWS),
            |x, y| colour(columns[x][Spectrogram::ROWS - 1 - y].into()),
        ),
        Raster::new(
            key_chart.plotting_area().get_pixel_range(),
            (1, 256),
            |_, y| colour(COLOURED_DB.start * y as f64 / 255.0),
        ),
    ])
}
