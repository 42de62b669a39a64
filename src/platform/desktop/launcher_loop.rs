//! The carts that one window plays: just one, or the launcher's menu and its games by turns.

use super::first_fix;
use super::main_context::{self, Origin};
use super::main_thread::Stage;
use crate::Cart;
use crate::platform::run::{Editors, Failure, Plan};
use crate::platform::terminal;

pub(super) fn run(cart: &Cart, plan: &Plan, stage: &mut Stage) -> Result<(), Failure> {
    if let (Some(mistake), Some(rebuild)) = (&plan.mistake, &plan.rebuild) {
        let fixed = first_fix::wait(cart.title(), mistake, rebuild, stage).ok_or(Failure::Reported)?;
        return main_context::run(&fixed, plan, Origin::CommandLine, stage);
    }
    main_context::run(cart, plan, Origin::CommandLine, stage)?;
    let Some(launcher) = &plan.launcher else { return Ok(()) };
    loop {
        let outcome = if let Some(game) = launcher.take_choice() {
            let play = |game: Cart| main_context::run(&game, &later_plan(plan), Origin::Launcher, stage);
            game.map_err(Failure::from).and_then(play)
        } else if let Some(editors) = launcher.take_editors() {
            match editors {
                // Closing the editors closes the window, as it does after `xfvm edit`.
                Ok(Editors { cart, workbench }) => {
                    let plan = Plan { workbench: Some(workbench), ..later_plan(plan) };
                    return main_context::run(&cart, &plan, Origin::CommandLine, stage);
                }
                Err(error) => Err(error.into()),
            }
        } else {
            return Ok(());
        };
        match outcome {
            outcome if stage.watch.is_leaving() => return outcome,
            Err(Failure::Error(error)) => terminal::report(&error),
            _ => {}
        }
        let menu_plan = Plan { launcher: plan.launcher.clone(), ..later_plan(plan) };
        main_context::run(cart, &menu_plan, Origin::CommandLine, stage)?;
    }
}

/// Scripts, captures and the prompt belong to the first cart alone.
pub(super) fn later_plan(first: &Plan) -> Plan {
    Plan {
        engine: first.engine,
        seed: first.seed,
        scale: first.scale,
        save_folder: first.save_folder.clone(),
        starts_shown: true,
        ..Plan::default()
    }
}
