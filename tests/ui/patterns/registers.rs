use remealy::Patterns;

#[derive(Patterns, Clone, Copy)]
#[remealy(variables(user = 16, group))]
enum Mistaken {
    #[pattern("(?$usr)/(?$group)")]
    Unknown,
    #[pattern(r"(?<w>\w+) \k<w>")]
    Unbounded,
}

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii)]
#[pattern(r"(?<w>[a-z]{1,8}) .*\k<w>")]
struct PilesUp;

#[derive(Patterns, Clone, Copy)]
#[remealy(variables(user = 16, host = 16))]
#[pattern("(?$user)@(?$host)")]
struct Login;

#[derive(Patterns, Clone, Copy)]
#[pattern("a")]
struct NoSpans;

fn main() {
    let _ = Mistaken::bind(&MistakenVariables { user: &["a"], group: &["b"] });
    let _ = Login::bind(&LoginVariables { user: &["ada"] });
    let _ = <Login as Patterns>::is_match("ada@home");
    let _ = NoSpans::longest("a");
}
