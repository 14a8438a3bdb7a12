//! Which symbols of a system of rules derive anything, in time linear in its size.

/// For each of `symbols`, whether it is the head of a rule whose needs are all such symbols.
pub(crate) fn productive<Needs: IntoIterator<Item = usize>>(
    symbols: usize,
    rules: impl IntoIterator<Item = (usize, Needs)>,
) -> Vec<bool> {
    let mut needed_by = vec![Vec::new(); symbols];
    let (mut waiting, mut agenda) = (Vec::new(), Vec::new());
    for (head, needs) in rules {
        let missing = needs.into_iter().map(|need| needed_by[need].push(waiting.len())).count();
        agenda.extend((missing == 0).then_some(head));
        waiting.push((head, missing));
    }
    let mut found = vec![false; symbols];
    while let Some(symbol) = agenda.pop() {
        found[symbol] = true;
        for rule in std::mem::take(&mut needed_by[symbol]) {
            let (head, missing) = &mut waiting[rule];
            *missing -= 1;
            agenda.extend((*missing == 0).then_some(*head));
        }
    }
    found
}
