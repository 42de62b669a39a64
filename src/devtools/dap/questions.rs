//! Answers about a program that has stopped: its threads, calls and values.

use serde_json::{Value as Json, json};

use super::wire::Question;
use crate::Error;
use crate::console::debugging::{Call, Item, Path, Thread};
use crate::devtools::debugger::Debugger;

/// The most threads, calls or items in one answer.
const MOST: usize = 1_000;

pub fn thread_id(thread: Thread) -> u64 {
    thread.map_or(1, |task| task + 1)
}

/// What a reference to variables stands for.
enum Group {
    Locals(usize),
    Stack(Thread),
    Side(Thread),
    Globals,
    Parts(Item),
}

/// What the editor has been given numbers for since the program stopped.
#[derive(Default)]
pub struct Answers {
    calls: Vec<(Thread, Call)>,
    groups: Vec<Group>,
    /// What the editor may watch, by its number. These last.
    pub watchable: Vec<Path>,
    /// What the editor takes from our lines and columns, which start at 1.
    pub origin: (u32, u32),
}

impl Answers {
    pub fn forget(&mut self) {
        self.calls.clear();
        self.groups.clear();
    }

    pub fn threads(debugger: &Debugger) -> Json {
        let (console, current) = (debugger.console(), debugger.console().position().task);
        let shown =
            console.tasks().enumerate().filter(|&(index, (task, _))| index < MOST || Some(task) == current);
        let tasks = shown.map(|(_, (task, start))| {
            let path = debugger.sources.path_of(console.file_name(start));
            let name = format!(
                "task {task}, from {}:{}",
                path.file_name().unwrap_or_default().display(),
                start.line
            );
            json!({ "id": thread_id(Some(task)), "name": name })
        });
        let main = json!({ "id": thread_id(None), "name": "main" });
        json!({ "threads": std::iter::once(main).chain(tasks).collect::<Vec<Json>>() })
    }

    pub fn stack_trace(&mut self, debugger: &Debugger, question: &Question) -> Json {
        let (console, thread) =
            (debugger.console(), question.thread_id.checked_sub(1).filter(|&task| task > 0));
        let calls = console.calls(thread, MOST);
        let (total, levels) = (calls.len(), if question.levels == 0 { MOST } else { question.levels });
        let frames = calls.into_iter().enumerate().skip(question.start_frame).take(levels).map(|(index, call)| {
            let path = debugger.sources.path_of(console.file_name(call.place));
            let outermost = if thread.is_some() { "task" } else { "top level" };
            let name = call.word.as_deref().unwrap_or(if index + 1 == total { outermost } else { "block" });
            let frame = json!({
                "id": self.calls.len() + 1,
                "name": name,
                "source": { "name": path.file_name().unwrap_or_default().to_string_lossy(), "path": path.to_string_lossy() },
                "line": call.place.line - self.origin.0,
                "column": call.place.column.saturating_sub(self.origin.1),
            });
            self.calls.push((thread, call));
            frame
        });
        json!({ "stackFrames": frames.collect::<Vec<Json>>(), "totalFrames": total })
    }

    fn refer_to(&mut self, group: Group) -> usize {
        self.groups.push(group);
        self.groups.len()
    }

    pub fn scopes(&mut self, debugger: &Debugger, question: &Question) -> Result<Json, Error> {
        let index = question.frame_id.unwrap_or(0).wrapping_sub(1);
        let &(thread, _) = self.calls.get(index).ok_or_else(|| Error::new("There is no such call"))?;
        let mut groups = vec![("Locals", Group::Locals(index)), ("Stack", Group::Stack(thread))];
        if !debugger.console().side_items(thread).is_empty() {
            groups.push(("Floats", Group::Side(thread)));
        }
        groups.push(("Variables", Group::Globals));
        let scope = |(name, group)| json!({ "name": name, "variablesReference": self.refer_to(group), "expensive": false });
        Ok(json!({ "scopes": groups.into_iter().map(scope).collect::<Vec<Json>>() }))
    }

    fn items(&self, debugger: &Debugger, question: &Question) -> Result<Vec<Item>, Error> {
        let console = debugger.console();
        let group = self.groups.get(question.variables_reference.wrapping_sub(1));
        Ok(match group.ok_or_else(|| Error::new("There are no such variables"))? {
            &Group::Locals(call) => {
                self.calls[call].1.locals.iter().map(|it| console.item(&it.name, &it.path)).collect()
            }
            &Group::Stack(thread) => console.stack_items(thread),
            &Group::Side(thread) => console.side_items(thread),
            Group::Globals => console.global_items(),
            Group::Parts(item) => {
                // An element is named by its index, so one that is asked for by name is found at once.
                let start = question.name.parse().ok().filter(|_| !item.is_table).unwrap_or(question.start);
                let count = if question.count == 0 { MOST } else { question.count };
                console.parts_of(&console.item(&item.name, &item.path), start..start.saturating_add(count))
            }
        })
    }

    fn item_named(&self, debugger: &Debugger, question: &Question) -> Result<Item, Error> {
        let item = match question.variables_reference {
            0 => debugger.console().global_item(&question.name),
            _ => self.items(debugger, question)?.into_iter().rfind(|item| item.name == question.name),
        };
        item.ok_or_else(|| Error::new(format!("There is no {}", question.name)))
    }

    /// What the protocol says of any value, which it has under the name `field`.
    fn describe(&mut self, field: &str, text: String, item: Option<Item>) -> Json {
        let mut description = json!({ field: text, "variablesReference": 0 });
        if let Some(item) = item.filter(|item| item.parts > 0) {
            description[if item.is_table { "namedVariables" } else { "indexedVariables" }] =
                item.parts.into();
            description["variablesReference"] = self.refer_to(Group::Parts(item)).into();
        }
        description
    }

    pub fn variables(&mut self, debugger: &Debugger, question: &Question) -> Result<Json, Error> {
        let variables = self.items(debugger, question)?.into_iter().map(|item| {
            let name = item.name.clone();
            let mut variable = self.describe("value", item.text.clone(), Some(item));
            variable["name"] = name.into();
            variable
        });
        Ok(json!({ "variables": variables.collect::<Vec<Json>>() }))
    }

    /// The thread and the local names of the call that a question is about, or else of the innermost.
    fn context(&self, debugger: &Debugger, question: &Question) -> (Thread, Vec<Item>) {
        let of_group = match self.groups.get(question.variables_reference.wrapping_sub(1)) {
            Some(&Group::Locals(call)) => Some(call + 1),
            _ => None,
        };
        if let Some((thread, call)) =
            question.frame_id.or(of_group).and_then(|id| self.calls.get(id.wrapping_sub(1)))
        {
            return (*thread, call.locals.clone());
        }
        let thread = debugger.console().position().task;
        (
            thread,
            debugger
                .console()
                .calls(thread, 1)
                .into_iter()
                .next()
                .map(|call| call.locals)
                .unwrap_or_default(),
        )
    }

    pub fn evaluate(&mut self, debugger: &mut Debugger, question: &Question) -> Result<Json, Error> {
        let ((thread, locals), text) = (self.context(debugger, question), question.expression.trim());
        let local = locals.iter().find(|local| local.name == text);
        let named = local
            .map(|it| debugger.console().item(text, &it.path))
            .or_else(|| debugger.console().global_item(text));
        let (result, item) = match (named, question.context.as_deref()) {
            (Some(item), _) => (item.text.clone(), Some(item)),
            // Pointing at a word must not run it.
            (None, Some("hover")) => return Err(Error::new(format!("{text} is not a variable"))),
            (None, context) => {
                let results = match context {
                    Some("repl") | None => {
                        debugger.change(text, (thread, &locals), |_, results| Ok(results))?
                    }
                    Some(_) => debugger.look(text, (thread, &locals))?,
                };
                debugger.describe(&results)
            }
        };
        Ok(self.describe("result", result, item))
    }

    pub fn set_variable(&mut self, debugger: &mut Debugger, question: &Question) -> Result<Json, Error> {
        let (item, (thread, locals)) =
            (self.item_named(debugger, question)?, self.context(debugger, question));
        debugger.change(&question.value, (thread, &locals), |console, results| {
            let results = if item.path.is_of_side_stack() { results.side } else { results.data };
            let value = results
                .last()
                .ok_or_else(|| Error::new(format!("{} gives no such value", question.value)))?;
            console.write_path(&item.path, *value)
        })?;
        let item = debugger.console().item(&item.name, &item.path);
        Ok(self.describe("value", item.text.clone(), Some(item)))
    }

    pub fn data_breakpoint_info(&mut self, debugger: &Debugger, question: &Question) -> Json {
        let lasting = |item: Item| Some((debugger.console().lasting_path(&item.path)?, item.name));
        let Some((path, name)) = self.item_named(debugger, question).ok().and_then(lasting) else {
            return json!({ "dataId": null, "description": "Only variables, and what is in them, can be watched" });
        };
        self.watchable.push(path);
        json!({ "dataId": self.watchable.len().to_string(), "description": name, "accessTypes": ["write"] })
    }
}
