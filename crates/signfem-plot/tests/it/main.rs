//! Figures are drawn and then inspected: SVG as text, PNG as pixels.

use std::io::Cursor;
use std::sync::Mutex;

use signfem_mesh::{Mesh, Point};
use signfem_plot::{Axis, Chart, FieldPicture, Figure, Map, MeshPicture, PlotError, Series};

/// The ends of the colour map for fields of one sign.
const LOWEST: [u8; 3] = [68, 1, 84];
const HIGHEST: [u8; 3] = [254, 232, 37];

struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    fn of<'a>(figure: impl Into<Figure<'a>>) -> Self {
        let file = Cursor::new(figure.into().png().unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        Self {
            width,
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    /// The number of pixels of a colour, and their mean row.
    fn patch(&self, colour: [u8; 3]) -> (f64, f64) {
        let alike = |index: &usize| (0..3).all(|i| self.pixels[*index][i].abs_diff(colour[i]) <= 2);
        let rows: Vec<usize> = (0..self.pixels.len())
            .filter(alike)
            .map(|index| index / self.width)
            .collect();
        (
            rows.len() as f64,
            rows.iter().sum::<usize>() as f64 / rows.len() as f64,
        )
    }
}

fn square(divisions: usize) -> Mesh {
    let mesh = Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [divisions; 2]).unwrap();
    mesh.with_regions_by(&["below", "above"], |[_, y, _]| usize::from(y > 0.25))
        .unwrap()
}

/// The points at which a picture asks for its field.
fn sampled_points(mesh: &Mesh, window: [[f64; 2]; 2]) -> Vec<Point> {
    let points = Mutex::new(Vec::new());
    let picture = FieldPicture::new(mesh, |cell, point| {
        points
            .lock()
            .unwrap()
            .push(mesh.cell_map(cell).point(point));
        0.0
    });
    Figure::from(picture.window(window[0], window[1]))
        .png()
        .unwrap();
    points.into_inner().unwrap()
}

/// The corners of the SVG's polylines that have this colour and width.
fn polylines(svg: &str, colour: &str, width: u32) -> Vec<Vec<[f64; 2]>> {
    let style = format!("stroke=\"{colour}\" stroke-width=\"{width}\"");
    let corners = |line: &str| {
        let list = line
            .split("points=\"")
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap();
        let numbers: Vec<f64> = list.split([' ', ',']).flat_map(str::parse).collect();
        numbers.as_chunks().0.to_vec()
    };
    svg.lines()
        .filter(|line| line.contains(&style))
        .map(corners)
        .collect()
}

#[test]
fn a_field_that_jumps_fills_each_side() {
    for divisions in [4, 800] {
        let mesh = square(divisions);
        let picture = Picture::of(FieldPicture::new(&mesh, |cell, _| mesh.region(cell) as f64));
        let ((below, below_row), (above, above_row)) =
            (picture.patch(LOWEST), picture.patch(HIGHEST));
        assert!(
            (above / below - 3.0).abs() < 0.06,
            "{above} and {below} pixels"
        );
        assert!(above_row < below_row);
    }
}

#[test]
fn a_curved_cell_is_sampled_over_its_whole_area() {
    let corners = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let straight = Mesh::new(2, corners, vec![0, 1, 2]).unwrap();
    let curved = straight
        .clone()
        .with_edge_midpoints([([1, 2], [0.7, 0.7, 0.0])])
        .unwrap();
    let count = |mesh| sampled_points(mesh, [[-0.1, -0.13], [1.1, 1.1]]).len() as f64;
    // The parabolic segment adds 2/3 × √2 × 0.2 √2 to the area 1/2.
    let ratio = 1.0 + 2.0 * (2.0 / 3.0 * 0.4);
    assert!((count(&curved) / count(&straight) / ratio - 1.0).abs() < 0.01);
}

#[test]
fn a_window_is_sampled_edge_to_edge_and_no_further() {
    let points = sampled_points(&square(4), [[0.3, 0.6], [0.4, 0.7]]);
    let [low, high] = signfem_mesh::vector::bounding_box(points);
    for (gap, sign) in [
        (low[0] - 0.3, 1.0),
        (low[1] - 0.6, 1.0),
        (high[0] - 0.4, -1.0),
        (high[1] - 0.7, -1.0),
    ] {
        assert!((0.0..2e-4).contains(&(sign * gap)), "{gap}");
    }
}

#[test]
fn the_interface_follows_the_sides() {
    let mesh = square(4);
    let bold = |picture| polylines(&Figure::from(picture).svg().unwrap(), "#191919", 36).len();
    assert_eq!(bold(MeshPicture::new(&mesh)), 4);
    assert_eq!(bold(MeshPicture::new(&mesh).sides(|_| 0)), 0);
}

#[test]
fn a_fine_mesh_gives_a_small_svg() {
    let svg = Figure::from(MeshPicture::new(&square(200))).svg().unwrap();
    assert!(svg.contains("data:image/png") && svg.len() < 500_000);
}

#[test]
fn a_power_law_is_parallel_to_its_slope_triangle() {
    for exponent in [2.0, -0.5] {
        let points = [1.0, 3.0, 10.0, 200.0].map(|x: f64| [x, x.powf(exponent)]);
        let chart = Chart::new(Axis::log("x"), Axis::log("y")).series(Series::new("", points));
        let svg = Figure::from(chart.slope(exponent)).svg().unwrap();
        let slope = |pair: &[[f64; 2]]| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
        let drawn = slope(&polylines(&svg, "#191919", 18)[0]);
        let line = &polylines(&svg, "#0072B2", 32)[0];
        assert_eq!(line.len(), 4);
        assert!(
            line.windows(2)
                .all(|pair| (slope(pair) / drawn - 1.0).abs() < 0.01)
        );
    }
}

#[test]
fn points_that_cannot_be_shown_leave_gaps() {
    let values = [1.0, 2.0, 0.0, 3.0, 4.0, 5.0, f64::NAN, 6.0];
    let series = Series::new("", (0..).zip(values).map(|(x, y)| [f64::from(x), y]));
    let chart = Chart::new(Axis::linear("x"), Axis::log("y")).series(series);
    let lines = polylines(&Figure::from(chart).svg().unwrap(), "#0072B2", 32);
    assert_eq!(lines.iter().map(Vec::len).collect::<Vec<_>>(), [2, 3]);
}

#[test]
fn degenerate_data_still_give_a_figure() {
    let values = [
        0.0,
        1.0,
        1.0 + 1e-15,
        1.0 + 1e-11,
        -1e-320,
        1e299,
        f64::MAX,
        f64::INFINITY,
        f64::NAN,
    ];
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        let series = Series::new("s", [[a, b], [b, a]]).dashed();
        let chart = Chart::new(Axis::linear("x"), Axis::log("y"))
            .series(series)
            .slope(a);
        let svg = Figure::from(chart).svg().unwrap();
        assert!(!svg.contains("NaN") && svg.len() < 100_000, "{a} and {b}");
    }
}

#[test]
fn labels_stay_text() {
    let chart = Chart::new(Axis::linear("a\u{1}b"), Axis::linear("y")).title("<script> & ε");
    let svg = Figure::from(chart).svg().unwrap();
    assert!(svg.contains("&lt;script&gt; &amp; ε") && svg.contains("a b"));
}

#[test]
fn solids_and_empty_windows_are_refused() {
    let solid = Mesh::cuboid([0.0; 3], [1.0; 3], [1; 3]).unwrap();
    assert_eq!(
        Figure::from(MeshPicture::new(&solid)).png(),
        Err(PlotError::NotPlane)
    );
    let mesh = square(4);
    let picture = MeshPicture::new(&mesh).window([0.0, 0.0], [0.0, 1.0]);
    assert_eq!(Figure::from(picture).svg(), Err(PlotError::Window));
}

#[test]
fn a_band_covers_an_area_in_proportion_to_its_reach() {
    const TINT: [u8; 3] = [192, 220, 236];
    let area = |reach: f64| {
        let series = Series::new("", [[0.0, 0.0], [1.0, 1.0]]).band([reach; 2]);
        let chart = Chart::new(Axis::linear("x"), Axis::linear("y")).series(series);
        Picture::of(chart).patch(TINT).0
    };
    let ratio = area(0.06) / area(0.03);
    assert!((1.8..2.4).contains(&ratio), "{ratio}");
}

#[test]
fn a_map_has_each_value_in_its_cell() {
    let points = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 2.0]];
    let picture = Picture::of(Map::new("a", "b", &points));
    let (low, high) = (picture.patch(LOWEST), picture.patch(HIGHEST));
    assert!((low.0 / high.0 - 2.0).abs() < 0.05 && high.1 < low.1);
}

#[test]
fn a_hot_spot_gets_a_logarithmic_bar() {
    let mesh = square(8);
    let spot = |cell: usize, place| {
        let [x, y, _] = mesh.cell_map(cell).point(place);
        1.0 / (1e-3 + x * x + y * y)
    };
    let dark = |picture: FieldPicture| Picture::of(picture).patch(LOWEST).0;
    let linear = dark(FieldPicture::new(&mesh, spot).range(0.0, 1e3));
    assert!(dark(FieldPicture::new(&mesh, spot)) < 0.1 * linear);
}
