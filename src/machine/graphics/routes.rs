//! A map as a grid of open and solid cells, and the shortest ways across it.

use std::collections::VecDeque;

use super::map::Map;

/// Of several shortest paths, the one that is found depends on this order, which can never change.
const MOVES: [(isize, isize); 4] = [(1, 0), (-1, 0), (0, 1), (0, -1)];

impl Map {
    /// Whether a solid tile is at a place, in any tile layer or in the chosen one. Off the map is open.
    pub fn is_solid_at(&self, layer: Option<usize>, column: f64, row: f64) -> bool {
        self.cell_index(column, row).is_some_and(|cell| self.is_blocked(layer, cell))
    }

    /// The columns and rows of a shortest four-way path through open cells, without its start. Like a box,
    /// a path can leave a solid cell that it starts in.
    pub fn path(&self, layer: Option<usize>, from: (f64, f64), to: (f64, f64)) -> Option<Vec<[i64; 2]>> {
        let (start, goal) = (self.cell_index(from.0, from.1)?, self.cell_index(to.0, to.1)?);
        if self.is_blocked(layer, goal) {
            return None;
        }
        // The search spreads from the goal, so that each cell learns its next step towards it.
        let mut reached_by: Vec<Option<u8>> = vec![None; self.columns * self.rows];
        let mut frontier = VecDeque::from([goal]);
        while start != goal && reached_by[start].is_none() {
            let cell = frontier.pop_front()?;
            for (number, step) in (0..).zip(MOVES) {
                let Some(next) = self.neighbour(cell, step) else { continue };
                if next != goal && reached_by[next].is_none() {
                    reached_by[next] = Some(number);
                    frontier.extend((!self.is_blocked(layer, next)).then_some(next));
                }
            }
        }
        let onwards = |&cell: &usize| {
            let (across, down) = MOVES[usize::from(reached_by[cell]?)];
            self.neighbour(cell, (-across, -down))
        };
        let place = |cell: usize| {
            let (column, row) = ((cell % self.columns) as i64, (cell / self.columns) as i64);
            [column + i64::from(self.origin.0), row + i64::from(self.origin.1)]
        };
        Some(std::iter::successors(onwards(&start), onwards).map(place).collect())
    }

    fn is_blocked(&self, layer: Option<usize>, cell: usize) -> bool {
        self.tile_layers(layer).any(|tiles| self.is_solid(tiles, cell % self.columns, cell / self.columns))
    }

    fn neighbour(&self, cell: usize, (across, down): (isize, isize)) -> Option<usize> {
        let column = (cell % self.columns).checked_add_signed(across)?;
        let row = (cell / self.columns).checked_add_signed(down)?;
        (column < self.columns && row < self.rows).then(|| row * self.columns + column)
    }
}
