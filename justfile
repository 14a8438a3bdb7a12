# Shorthands. Nothing needs `just`: each recipe is one ordinary command.

# Run the tests
test:
    cargo test --workspace

# Run the tests that read the folder in SPINAL_CORPORA
test-corpora:
    cargo test --workspace --tests -- --ignored

# Run every check
ci:
    bash .ci/run

# Measure the figures in docs/, or some parts: dense long atis threads xtag single-wrap
bench *parts:
    cargo bench -p spinal --bench figures -- {{parts}}

# Measure the LR table of XTAG
bench-lr:
    cargo bench -p spinal-lr --bench xtag -- --literal

# Install the command
install:
    cargo install --locked --path crates/spinal
