use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii, single, max_states = 100)]
enum Single {
    #[pattern("fine")]
    Fine,
    #[pattern("a.{20}b")]
    Explosive,
}

#[derive(Patterns, Clone, Copy)]
#[remealy(max_threads = 3)]
#[pattern("aaab")]
struct Threads;

#[derive(Patterns, Clone, Copy)]
#[pattern("((a{1000}){1000}){1000}")]
struct Huge;

fn main() {}
