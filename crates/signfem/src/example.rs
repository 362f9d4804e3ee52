/// A built-in problem file.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Example {
    /// Its name on the command line.
    pub name: &'static str,
    /// The file.
    pub text: &'static str,
}

macro_rules! examples {
    ($($name:literal),*) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../../data/", $name, ".toml")) }),*]
    };
}

impl Example {
    /// All of them.
    pub const ALL: &[Example] = examples![
        "circle",
        "flat",
        "corner",
        "cube",
        "coated",
        "dimer",
        "rod",
        "mirror",
        "lattice",
        "wire",
        "lens",
        "darkfield",
        "pair"
    ];

    /// The example of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|example| example.name == name)
    }

    /// What it is, in one line.
    pub fn description(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
    }
}
