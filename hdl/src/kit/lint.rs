//! Finds the expressions that mean one thing in Rust and another in Rust-HDL's Verilog.
//!
//! Verilog computes at the width of the widest thing in sight, so a carry or an inversion can
//! reach bits that Rust has dropped. That is harmless until something looks at the high bits.

use rust_hdl_core::ast::{
    VerilogExpression as Expression, VerilogOp as Op, VerilogOpUnary as Unary,
};
use rust_hdl_core::prelude::{Block, Probe, Verilog, VerilogVisitor};

/// A description of each such expression in a block and its children.
pub fn ambiguous_expressions(block: &dyn Block) -> Vec<String> {
    let mut lint = Lint::default();
    block.accept("top", &mut lint);
    lint.findings
}

#[derive(Default)]
struct Lint {
    block: String,
    findings: Vec<String>,
}

fn is_comparison(op: &Op) -> bool {
    matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge)
}

fn is_bitwise(op: &Op) -> bool {
    matches!(op, Op::BitAnd | Op::BitOr | Op::BitXor)
}

fn depends_on_width(expression: &Expression) -> bool {
    match expression {
        Expression::Paren(inner) => depends_on_width(inner),
        Expression::Unary(op, _) => matches!(op, Unary::Not | Unary::Neg),
        Expression::Binary(_, Op::Add | Op::Sub | Op::Mul | Op::Shl, _) => true,
        Expression::Binary(left, op, right) if is_bitwise(op) => {
            depends_on_width(left) || depends_on_width(right)
        }
        _ => false,
    }
}

impl Lint {
    fn report(&mut self, advice: &str, expression: &Expression) {
        self.findings
            .push(format!("{}: {advice}: {expression:?}", self.block));
    }

    fn visit_inspected(&mut self, operand: &Expression) {
        if depends_on_width(operand) {
            self.report("assign this to a signal first", operand);
        }
        self.visit_expression(operand);
    }
}

impl VerilogVisitor for Lint {
    fn visit_binop(&mut self, left: &Expression, op: &Op, right: &Expression) {
        for operand in [left, right] {
            if is_comparison(op)
                && matches!(operand, Expression::Binary(_, op, _) if is_bitwise(op))
            {
                self.report("put this in parentheses", operand);
            }
            if is_comparison(op) || matches!(op, Op::Shr) {
                self.visit_inspected(operand);
            } else {
                self.visit_expression(operand);
            }
        }
    }

    fn visit_unop(&mut self, op: &Unary, operand: &Expression) {
        match op {
            Unary::Not | Unary::Neg => self.visit_expression(operand),
            _ => self.visit_inspected(operand),
        }
    }

    fn visit_cast(&mut self, operand: &Expression, _: &usize) {
        self.visit_inspected(operand);
    }

    fn visit_signed(&mut self, operand: &Expression) {
        // A cast keeps its operand's width if that is the larger, and so has the wrong sign bit.
        if !matches!(operand, Expression::Signal(_) | Expression::Slice(..)) {
            self.report("assign this to a signal first", operand);
        }
    }
}

impl Probe for Lint {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        if let Verilog::Combinatorial(kernel) = block.hdl() {
            self.block = name.into();
            self.visit_block(&kernel);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ambiguous_expressions;
    use crate::kit::*;

    #[derive(LogicBlock, Default)]
    struct Traps {
        a: Signal<In, Word<4>>,
        flag: Signal<Out, bool>,
        wide: Signal<Out, Word<8>>,
    }

    impl Logic for Traps {
        #[hdl_gen]
        fn update(&mut self) {
            self.flag.next = (self.a.val() + 1) == 0;
            self.flag.next = self.a.val() & 3 == 1;
            self.wide.next = bits::<8>(!self.a.val());
            self.wide.next = signed_cast(bits::<2>(self.a.val())).into();
            self.wide.next = (bits::<8>(self.a.val()) + 1) >> 1;
            self.wide.next = bits::<8>((self.a.val() & 3) == 1) + 1;
        }
    }

    #[test]
    fn finds_each_trap_and_passes_the_last_line() {
        assert_eq!(ambiguous_expressions(&Traps::default()).len(), 5);
    }
}
