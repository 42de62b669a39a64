//! What stands in for X11 on other systems, where minifb does everything.

use super::mouse::Click;
use crate::player::viewport::Patch;

pub enum Connection {}

impl Connection {
    pub fn take_over(_: &minifb::Window) -> Option<Self> {
        None
    }

    pub fn send(&mut self, _: &[u32], _: usize, _: &[Patch]) -> bool {
        match *self {}
    }

    pub fn take_click(&mut self) -> Option<Click> {
        match *self {}
    }
}
