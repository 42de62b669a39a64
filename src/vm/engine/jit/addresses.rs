//! Addresses of cells in compiled code: those whose allocation is known as it is compiled, and any other.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::known::{Known, Shape};
use super::translate::{Area, Translator};
use crate::vm::compile::intrinsic::Math;
use crate::vm::data::items::Items;
use crate::vm::data::value::{CELL, LOW_FIELD, LOW_MASK, OFFSET_BIAS, tag};
use crate::vm::data::variables::Region;

impl Translator<'_> {
    pub fn region_of(&self, known: Known) -> Option<(u32, Region)> {
        let region = match known {
            Known::Constant(value) => value.as_cell_address()?.region,
            Known::Address(region, _) => region,
            _ => return None,
        };
        self.request.regions.iter().find(|(number, _)| *number == region).copied()
    }

    fn offset_of(&mut self, address: Known) -> ir::Value {
        match address {
            Known::Address(_, offset) => offset,
            Known::Constant(value) if let Some(address) = value.as_cell_address() => {
                self.constant(address.offset)
            }
            _ => self.constant(-1),
        }
    }

    /// Points to the cell at an address, guarding that there is one.
    pub fn cell(&mut self, address: Known) -> ir::Value {
        let index = match (address, self.region_of(address)) {
            (_, Some((_, region))) => {
                let offset = self.offset_of(address);
                self.guard_below_constant(offset, region.length as usize);
                self.ins().iadd_imm_s(offset, i64::from(region.start))
            }
            (Known::Constant(value), _) if let Some(cell) = value.as_variable() => self.constant(cell.into()),
            _ => self.index_of_any_cell(address),
        };
        let first = self.constant(self.request.addresses.cells as i64);
        self.element(first, index)
    }

    fn index_of_any_cell(&mut self, address: Known) -> ir::Value {
        let (bits, in_region, found) =
            (self.boxed(address), self.builder.create_block(), self.builder.create_block());
        let (is_variable, cell) =
            (self.has_tag(bits, tag::VARIABLE), self.ins().band_imm_u(bits, u32::MAX as i64));
        self.ins().brif(is_variable, found, &[cell.into()], in_region, &[]);
        self.builder.switch_to_block(in_region);
        // Anything but an address in an allocation gives a number past the last region.
        let untagged = self.ins().bxor_imm_s(bits, CELL as i64);
        let number = self.ins().ushr_imm_u(untagged, i64::from(LOW_FIELD));
        let regions = self.constant(self.request.addresses.regions as i64);
        let count = self.load_unsigned(Area::Machinery, types::I32, regions, offset_of!(Items, length));
        self.guard_below(number, count);
        let first = self.load(Area::Machinery, types::I64, regions, offset_of!(Items, pointer));
        let region = self.element(first, number);
        let [start, length] =
            [0, 4].map(|half| self.load_unsigned(Area::Machinery, types::I32, region, half));
        let biased = self.ins().band_imm_u(bits, LOW_MASK as i64);
        let offset = self.ins().iadd_imm_s(biased, -OFFSET_BIAS);
        self.guard_below(offset, length);
        let cell = self.ins().iadd(start, offset);
        self.ins().jump(found, &[cell.into()]);
        self.builder.switch_to_block(found);
        self.builder.append_block_param(found, types::I64)
    }

    /// How many cells `+` or `-` moves an address by.
    fn distance(&mut self, math: Math, by: Known) -> ir::Value {
        let by = if math == Math::Subtract { self.math(Math::Negate, by, by) } else { by };
        self.integer(by).map(|(integer, _)| integer).unwrap_or_else(|| {
            let float = self.float(by);
            let rounded = self.ins().floor(float);
            self.narrow(rounded)
        })
    }

    /// `+` or `-` on an address whose allocation is known.
    pub fn move_address(&mut self, math: Math, a: Known, b: Known) -> Option<Known> {
        let (address, by) = match math {
            Math::Add if self.region_of(b).is_some() => (b, a),
            Math::Add | Math::Subtract => (a, b),
            _ => return None,
        };
        let (region, _) = self.region_of(address)?;
        let offset = self.offset_of(address);
        if matches!(address, Known::Address(..)) {
            // Further out than this, an address forgets how far it is.
            let biased = self.ins().iadd_imm_s(offset, OFFSET_BIAS);
            self.guard_below_constant(biased, 2 * OFFSET_BIAS as usize);
        }
        let distance = self.distance(math, by);
        Some(Known::Address(region, self.ins().iadd(offset, distance)))
    }

    /// `+` or `-`, guarding that it moves an address in some allocation.
    pub fn move_any_address(&mut self, math: Math, a: Known, b: Known) -> Known {
        let (address, by) = if math == Math::Add && self.shape(a) != Shape::Boxed { (b, a) } else { (a, b) };
        let (bits, distance) = (self.boxed(address), self.distance(math, by));
        let kind = self.ins().ushr_imm_u(bits, 48);
        let is_address = self.ins().icmp_imm_u(IntCC::Equal, kind, (CELL >> 48) as i64);
        self.guard(is_address);
        let biased = self.ins().band_imm_u(bits, LOW_MASK as i64);
        let moved = self.ins().iadd(biased, distance);
        self.guard_below_constant(moved, 2 * OFFSET_BIAS as usize);
        Known::Boxed(self.ins().iadd(bits, distance))
    }
}
