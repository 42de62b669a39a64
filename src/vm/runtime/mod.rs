//! What happens around running code: the game loop, tasks, jobs, snapshots and reloading.

pub mod debugging;
pub mod game_loop;
pub mod host;
pub mod jobs;
pub mod menu_items;
pub mod reload;
pub mod saves;
pub mod snapshot;
pub mod state;
pub mod tasks;
pub mod top_level;
pub mod typing;
