//! The images that the menu draws for a cart.
//!
//! Pixel art can't be scaled down without breaking its lines and letters. So a label is either the cart's
//! own, or a part of its frame at life size.

use std::ops::Range;
use std::sync::Arc;

use crate::cart::AssetKind;
use crate::machine::graphics::{Image, TRANSPARENT};
use crate::machine::palette::Palette;
use crate::{Cart, Picture, Profile, assets};

const LABEL_FILE: &str = "label.png";
const LABEL_WIDTH: usize = 128;
const LABEL_HEIGHT: usize = 120;

/// Pixels are compared this far apart, where a dither repeats, so that it doesn't count as detail.
const DETAIL_STEP: usize = 4;
/// Detail this near to a label's edge is likely to be cut, and counts against the place so many times over.
const RIM: usize = 8;
const RIM_COST: i64 = 3;

pub struct Pictures {
    /// At the size of the menu's screen.
    pub whole: Arc<Image>,
    pub label: Arc<Image>,
}

impl Pictures {
    /// Whether the label will be a part of the frame.
    pub fn are_cut_out(cart: &Cart, frame: &Picture) -> bool {
        frame.width() > LABEL_WIDTH && own_label(cart).is_none()
    }

    /// `without_text` is the same frame with nothing printed on it.
    pub fn of(cart: &Cart, frame: &Picture, without_text: Option<Picture>) -> Self {
        let screen = Profile::Standard.budget();
        let label = match own_label(cart) {
            Some(label) => label,
            None if frame.width() <= LABEL_WIDTH => enlarged(frame, LABEL_WIDTH, LABEL_HEIGHT),
            None => cut_out(frame, without_text.as_ref().unwrap_or(frame)),
        };
        let whole = enlarged(frame, screen.screen_width, screen.screen_height);
        let [whole, label] = [whole, label].map(|image| in_menu_colours(&image, &frame.palette).into());
        Self { whole, label }
    }
}

/// A cart may have colours of its own, and the menu has the console's.
fn in_menu_colours(image: &Image, palette: &Palette) -> Image {
    let nearest = palette.colours().map(|rgb| Palette::STANDARD.nearest(rgb));
    let pixels = image.pixels().iter().map(|&pixel| *nearest.get(usize::from(pixel)).unwrap_or(&TRANSPARENT));
    Image::from_pixels(image.width(), image.height(), pixels).unwrap_or_default()
}

fn own_label(cart: &Cart) -> Option<Image> {
    let images = cart.contents().assets.iter().filter(|asset| asset.kind == AssetKind::Image);
    let named = images.filter(|asset| asset.name.rsplit('/').next() == Some(LABEL_FILE));
    let mut labels = named.filter_map(|asset| assets::image_from_form(&asset.bytes, &[]).ok());
    labels.find(|image| (image.width(), image.height()) == (LABEL_WIDTH, LABEL_HEIGHT))
}

fn image(width: usize, height: usize, colour_at: impl Fn(usize, usize) -> Option<u8>) -> Image {
    let pixels = (0..width * height).map(|index| colour_at(index % width, index / width).unwrap_or(0));
    Image::from_pixels(width, height, pixels).unwrap_or_default()
}

/// A small screen is enlarged and centred, as the window does it.
fn enlarged(frame: &Picture, width: usize, height: usize) -> Image {
    let scale = width / frame.width();
    let top = (height - scale * frame.height()) / 2;
    image(width, height, |x, y| frame.pixel(x / scale, y.checked_sub(top)? / scale))
}

/// The part of the scenery that has the most to see, with each line of text that is wholly inside it.
fn cut_out(frame: &Picture, scenery: &Picture) -> Image {
    let lines = text_lines(frame, scenery);
    let is_blank = scenery.pixels().iter().all(|&colour| Some(colour) == scenery.pixel(0, 0));
    let (left, top) = match lines.first().filter(|_| is_blank) {
        Some(first) => {
            let left = centred(&first.columns, LABEL_WIDTH, frame.width());
            let rows = first.rows.start..lines[lines.len() - 1].rows.end;
            (left, centred(&rows, LABEL_HEIGHT, frame.height()))
        }
        None => busiest_place(scenery),
    };
    let holds =
        |start: usize, size: usize, span: &Range<usize>| start <= span.start && span.end <= start + size;
    let mut whole = Vec::from_iter(lines.iter().filter(|line| holds(top, LABEL_HEIGHT, &line.rows)));
    // Where text is all that there is, the start of a long line is better than nothing.
    if !is_blank || whole.iter().any(|line| holds(left, LABEL_WIDTH, &line.columns)) {
        whole.retain(|line| holds(left, LABEL_WIDTH, &line.columns));
    }
    image(LABEL_WIDTH, LABEL_HEIGHT, |x, y| {
        let has_text = whole.iter().any(|line| line.rows.contains(&(top + y)));
        if has_text { frame } else { scenery }.pixel(left + x, top + y)
    })
}

/// Where a window on a row or a column starts, so that it has a span in its middle, or else the span's start.
fn centred(span: &Range<usize>, size: usize, limit: usize) -> usize {
    let margin = (size.saturating_sub(span.len()) / 2).max(2);
    span.start.saturating_sub(margin).min(limit - size)
}

/// The box round the text in a run of rows.
struct TextLine {
    rows: Range<usize>,
    columns: Range<usize>,
}

fn text_lines(frame: &Picture, scenery: &Picture) -> Vec<TextLine> {
    let mut lines: Vec<TextLine> = Vec::new();
    for y in 0..frame.height() {
        let is_text = |&x: &usize| frame.pixel(x, y) != scenery.pixel(x, y);
        let (Some(first), Some(last)) = ((0..frame.width()).find(is_text), (0..frame.width()).rfind(is_text))
        else {
            continue;
        };
        match lines.last_mut().filter(|line| line.rows.end == y) {
            Some(line) => {
                line.rows.end += 1;
                line.columns = line.columns.start.min(first)..line.columns.end.max(last + 1);
            }
            None => lines.push(TextLine { rows: y..y + 1, columns: first..last + 1 }),
        }
    }
    lines
}

/// The top left corner of the label that has the most detail inside it, and the least at its rim.
fn busiest_place(scenery: &Picture) -> (usize, usize) {
    let (width, height) = (scenery.width(), scenery.height());
    let light = |x: usize, y: usize| {
        scenery.palette.rgb(scenery.pixel(x.min(width - 1), y.min(height - 1)).unwrap_or(0))
    };
    let contrast =
        |a: [u8; 3], b: [u8; 3]| (0..3).map(|part| i64::from(a[part].abs_diff(b[part]))).sum::<i64>();
    // Each entry is the sum of the detail above and to the left of it.
    let mut sums = vec![vec![0; width + 1]; height + 1];
    for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
        let here = light(x, y);
        let detail = contrast(here, light(x + DETAIL_STEP, y)) + contrast(here, light(x, y + DETAIL_STEP));
        sums[y + 1][x + 1] = detail + sums[y][x + 1] + sums[y + 1][x] - sums[y][x];
    }
    let detail_within = |x: usize, y: usize, inset: usize| {
        let (left, right) = (x + inset, x + LABEL_WIDTH - inset);
        let (top, bottom) = (y + inset, y + LABEL_HEIGHT - inset);
        sums[bottom][right] - sums[top][right] - sums[bottom][left] + sums[top][left]
    };
    let (spare_across, spare_down) = (width - LABEL_WIDTH, height - LABEL_HEIGHT);
    let rank = |&(x, y): &(usize, usize)| {
        let (all, inner) = (detail_within(x, y, 0), detail_within(x, y, RIM));
        let off_centre = x.abs_diff(spare_across / 2) + y.abs_diff(spare_down / 2);
        (RIM_COST * (all - inner) - inner, off_centre)
    };
    let places = (0..=spare_down).flat_map(|y| (0..=spare_across).map(move |x| (x, y)));
    places.min_by_key(rank).unwrap_or_default()
}
