//! The checks of Section 3 of Alonso et al. (2000): the forms of transitions, their coupling, and
//! the division of the symbols into Γ_L and Γ_R, which is inferred and not declared.

use std::mem::discriminant;

use spinal_grammar::DenseId;
use spinal_grammar::lig::Effect;

use crate::naming::Naming;
use crate::written::{List, Shape, Written};
use crate::{Carry, Kind, Phase, Symbol};

/// A broken restriction, and the rule to blame.
pub(crate) struct Fault {
    pub(crate) rule: usize,
    pub(crate) message: String,
}

pub(crate) struct Validator<'a> {
    pub(crate) kind: Kind,
    pub(crate) naming: &'a Naming,
    pub(crate) rules: &'a [String],
    pub(crate) transitions: &'a [Written],
}

fn effect(from: List, to: List) -> Option<Effect> {
    match (from, to) {
        (List::Rest, List::Rest) => Some(Effect::Keep),
        (List::Rest, List::Topped(index)) => Some(Effect::Push(index)),
        (List::Topped(index), List::Rest) => Some(Effect::Pop(index)),
        _ => None,
    }
}

/// What a push or pop does with the list, if it has one of the forms that `kind` allows. A scan's
/// list stays.
fn carry(kind: Kind, shape: Shape) -> Option<Carry> {
    // `lone` is the list of the side with one symbol; `bare` says that this kind moves no list that way.
    let (lone, below, top, moved, bare) = match shape {
        Shape::Scan { from, to, .. } => {
            return ([from.list, to.list] == [List::Empty; 2]).then_some(Carry::Stays);
        }
        Shape::Push { from, below, top } => {
            (from.list, below.list, top.list, effect(from.list, top.list), kind == Kind::Right)
        }
        Shape::Pop { below, top, to } => {
            (to.list, below.list, top.list, effect(top.list, to.list), kind == Kind::Left)
        }
    };
    match (lone, below, top) {
        (List::Rest, List::Rest, List::Empty) => Some(Carry::Stays),
        // The paper's Tables IV and V write `..` for such a list, which is always empty.
        (List::Empty, List::Empty, List::Empty) | (List::Rest, List::Empty, List::Rest) if bare => {
            Some(Carry::Moves(Effect::Keep))
        }
        (_, List::Empty, _) if !bare => moved.map(Carry::Moves),
        _ => None,
    }
}

impl Validator<'_> {
    /// Each transition's carry and each symbol's side.
    pub(crate) fn run(&self) -> Result<(Vec<Carry>, Vec<Phase>), Fault> {
        let carries = (0..self.transitions.len())
            .map(|number| self.form(number))
            .collect::<Result<Vec<_>, _>>()?;
        self.coupling(&carries)?;
        let phases = self.phases(&carries)?;
        self.marks(&carries)?;
        Ok((carries, phases))
    }

    fn describe(&self, number: usize) -> String {
        let transition = &self.transitions[number];
        format!(
            "`{}` of rule {}",
            transition.shape.text(self.naming),
            self.rules[transition.rule as usize]
        )
    }

    fn fault(&self, number: usize, complaint: &str) -> Fault {
        let message = format!("the transition {} {complaint}", self.describe(number));
        Fault { rule: self.transitions[number].rule as usize, message }
    }

    fn form(&self, number: usize) -> Result<Carry, Fault> {
        let shape = self.transitions[number].shape;
        carry(self.kind, shape).ok_or_else(|| {
            let forms = match (shape, self.kind) {
                (Shape::Scan { .. }, _) => "a scan is `A[] ↦z B[]`",
                (Shape::Push { .. }, Kind::Right) => {
                    "a push is `A[..] ↦ B[..] C[]` or `A[] ↦ B[] C[]`"
                }
                (Shape::Push { .. }, _) => {
                    "a push is `A[..] ↦ B[..] C[]` or `A[..η] ↦ B[] C[..η']`, \
                     with at most one index"
                }
                (Shape::Pop { .. }, Kind::Left) => {
                    "a pop is `B[..] C[] ↦ A[..]` or `B[] C[] ↦ A[]`"
                }
                (Shape::Pop { .. }, _) => {
                    "a pop is `B[..] C[] ↦ A[..]` or `B[] C[..η] ↦ A[..η']`, \
                     with at most one index"
                }
            };
            self.fault(number, &format!("has no form that the {} allows: {forms}", self.kind))
        })
    }

    fn coupling(&self, carries: &[Carry]) -> Result<(), Fault> {
        // For each symbol below, one push of each class: stays, keeps, pushes, pops.
        let class = |carry| match carry {
            Carry::Stays => 0,
            Carry::Moves(Effect::Keep) => 1,
            Carry::Moves(Effect::Push(_)) => 2,
            Carry::Moves(Effect::Pop(_)) => 3,
        };
        let mut pushes = vec![[None; 4]; self.naming.symbol_count()];
        for (number, transition) in self.transitions.iter().enumerate() {
            if let Shape::Push { below, .. } = transition.shape {
                pushes[below.symbol.index()][class(carries[number])].get_or_insert(number as u32);
            }
        }
        for (number, transition) in self.transitions.iter().enumerate() {
            let Shape::Pop { below, .. } = transition.shape else { continue };
            for push in pushes[below.symbol.index()].into_iter().flatten().map(|push| push as usize)
            {
                let (down, up) = (carries[push], carries[number]);
                let reason = if discriminant(&down) != discriminant(&up) {
                    "the list must stay in the lower cell in both or in neither"
                } else if self.kind == Kind::Universal
                    && !matches!((class(down), class(up)), (0, 0) | (1, 1) | (2, 3) | (3, 2))
                {
                    "the pop must undo the push's change to the length of the list"
                } else {
                    continue;
                };
                return Err(self.fault(
                    number,
                    &format!(
                        "breaks the coupling restriction with {}: {reason}",
                        self.describe(push)
                    ),
                ));
            }
        }
        Ok(())
    }

    /// Tabulation keeps a gap's computation apart from the pop that ends it, so the gap alone must
    /// tell what that pop completes.
    fn marks(&self, carries: &[Carry]) -> Result<(), Fault> {
        let mut firsts = vec![None; self.naming.symbol_count()];
        for (number, (transition, carry)) in self.transitions.iter().zip(carries).enumerate() {
            if let (
                Shape::Pop { top, .. },
                Carry::Moves(Effect::Push(_)) | Carry::Moves(Effect::Keep),
            ) = (transition.shape, carry)
                && (self.kind == Kind::Left || *carry != Carry::Moves(Effect::Keep))
            {
                let first = *firsts[top.symbol.index()].get_or_insert(number);
                if self.transitions[first].mark != transition.mark {
                    let complaint = format!(
                        "pops the same symbol as {}, and must complete the same production",
                        self.describe(first)
                    );
                    return Err(self.fault(number, &complaint));
                }
            }
        }
        Ok(())
    }

    fn phases(&self, carries: &[Carry]) -> Result<Vec<Phase>, Fault> {
        let mut tied = petgraph::unionfind::UnionFind::<u32>::new(self.naming.symbol_count());
        let id = |symbol: Symbol| symbol.index() as u32;
        for (transition, carry) in self.transitions.iter().zip(carries) {
            if let (
                Shape::Push { from: lone, below, .. } | Shape::Pop { below, to: lone, .. },
                Carry::Stays,
            ) = (transition.shape, carry)
            {
                tied.union(id(lone.symbol), id(below.symbol));
            }
        }
        let groups = tied.into_labeling();
        // Each group's phase, with the transition that settled it.
        let mut settled: Vec<Option<(Phase, Option<u32>)>> = vec![None; groups.len()];
        settled[groups[1] as usize] = Some((Phase::Return, None));
        if settled[groups[0] as usize].replace((Phase::Call, None)).is_some() {
            return Err(Fault {
                rule: 0,
                message: "the rules tie I, which is in Γ_L, to the side of J, which is in Γ_R"
                    .into(),
            });
        }
        for (number, (transition, &carry)) in self.transitions.iter().zip(carries).enumerate() {
            let moves = carry != Carry::Stays;
            let demands = match transition.shape {
                Shape::Scan { from, to, .. } => {
                    [Some((from, Phase::Call)), Some((to, Phase::Return))]
                }
                Shape::Push { from, top, .. } => {
                    [Some((top, Phase::Call)), moves.then_some((from, Phase::Call))]
                }
                Shape::Pop { top, to, .. } => {
                    [Some((top, Phase::Return)), moves.then_some((to, Phase::Return))]
                }
            };
            for (cell, wanted) in demands.into_iter().flatten() {
                let (phase, cause) = *settled[groups[cell.symbol.index()] as usize]
                    .get_or_insert((wanted, Some(number as u32)));
                if phase != wanted {
                    let symbol = self.naming.numbered_name(cell.symbol);
                    let cause = cause.map_or("the place of I and J".into(), |cause| {
                        self.describe(cause as usize)
                    });
                    return Err(self.fault(
                        number,
                        &format!("needs {symbol} in {wanted}, but {cause} puts it in {phase}"),
                    ));
                }
            }
        }
        Ok(groups
            .iter()
            .map(|&group| settled[group as usize].map_or(Phase::Call, |(phase, _)| phase))
            .collect())
    }
}
