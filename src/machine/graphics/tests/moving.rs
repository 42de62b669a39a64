use super::super::collision::Moved;
use super::*;

/// Twenty 8-pixel cells each way.
fn room(is_wall: impl Fn(u32, u32) -> bool) -> Map {
    let sheet = Sheet::new(&Image::canvas(8.0, 8.0).unwrap(), 8.0, 8.0).unwrap();
    let mut map = Map::new(&sheet, 20.0, 20.0).unwrap();
    map.solid(0.0).unwrap();
    for index in (0..400).filter(|index| is_wall(index % 20, index / 20)) {
        map.mset(None, (index % 20).into(), (index / 20).into(), 0.0).unwrap();
    }
    map
}

#[test]
fn a_box_slides_over_seams_and_stops_at_any_speed() {
    let map = room(|column, row| column == 19 || row == 19);
    let moved = |x, y, dx, dy| map.map_move(None, Bounds { x, y, width: 8.0, height: 8.0 }, dx, dy);
    for at in (0..128).map(f64::from) {
        assert_eq!(moved(at, 144.0, 1.0, 0.3), Moved { x: at + 1.0, y: 144.0, hit_x: false, hit_y: true });
        assert_eq!(moved(144.0, at, 0.3, 1.0), Moved { x: 144.0, y: at + 1.0, hit_x: true, hit_y: false });
        assert_eq!(moved(at, 0.0, 1e12, 1e12), Moved { x: 144.0, y: 144.0, hit_x: true, hit_y: true });
    }
}

#[test]
fn a_box_never_enters_a_wall() {
    let is_wall = |column, row| column % 19 == 0 || row % 19 == 0 || (column % 4 == 0 && row % 3 == 0);
    let (map, mut random) = (room(is_wall), fastrand::Rng::with_seed(2));
    let mut bounds = Bounds { x: 8.0, y: 8.0, width: 6.0, height: 7.3 };
    for _ in 0..3000 {
        let step = random.choice([0.1, 1.0, 8.0, 1000.0]).unwrap();
        let [dx, dy] = [(); 2].map(|()| f64::from(random.i32(-3..4)) * step);
        let Moved { x, y, .. } = map.map_move(None, bounds, dx, dy);
        (bounds.x, bounds.y) = (x, y);
        for (x, y) in
            [(x + 1e-5, y + 1e-5), (x + 5.999, y + 1e-5), (x + 1e-5, y + 7.299), (x + 5.999, y + 7.299)]
        {
            assert!(x.max(y) < 160.0 && !is_wall(x as u32 / 8, y as u32 / 8), "{bounds:?}");
        }
    }
    assert!(overlap(bounds, bounds) && !overlap(bounds, Bounds { x: bounds.x + 6.0, ..bounds }));
}
