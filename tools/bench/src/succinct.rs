//! The succinct structures beside sucds. The code is in `../succinct`, which can reach them.

pub fn run(_data: &std::path::Path) -> anyhow::Result<()> {
    succinct_bench::run()
}
