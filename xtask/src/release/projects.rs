//! New projects that depend on single crates.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, ensure};

use super::Outside;
use crate::process::{output, show};
use crate::workspace::Package;

impl Outside {
    pub fn check_projects(&self) -> Result<()> {
        self.packages.iter().try_for_each(|package| {
            self.check_project(package)
                .with_context(|| format!("a project on {} fails", package.name))
        })
    }

    /// Does as a user would: copies the examples, and adds the crates that they name.
    fn check_project(&self, package: &Package) -> Result<()> {
        let project = format!("uses-{}", package.name);
        let folder = self.new_folder(&project)?;
        let sources = self.new_folder(&format!("{project}/src/bin"))?;
        let examples: Vec<_> = package
            .targets
            .iter()
            .filter(|target| target.kind == ["example"])
            .collect();
        // The command's package only gathers the others, which have the examples.
        ensure!(
            !examples.is_empty() || package.name == "signfem",
            "it has no example"
        );
        let bare = format!(
            "use {} as _;\nfn main() {{}}\n",
            package.name.replace('-', "_")
        );
        fs::write(sources.join("bare.rs"), bare)?;

        let mut needed = BTreeMap::from([(&package.name, &package.version)]);
        for example in &examples {
            let text = fs::read_to_string(&example.src_path)?;
            let named = package
                .dependencies
                .iter()
                .filter(|used| text.contains(&(used.name.replace('-', "_") + "::")));
            needed.extend(named.map(|used| (&used.name, &used.req)));
            fs::write(sources.join(&example.name).with_extension("rs"), text)?;
        }
        let dependencies: String = needed
            .iter()
            .map(|(name, version)| format!("{name} = \"{version}\"\n"))
            .collect();
        let manifest = format!(
            "[package]\nname = \"{project}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;

        eprintln!("{project}");
        // Quietly, since Cargo warns of each package that the project does not use.
        show(self.cargo_with_packages("build", &folder).arg("--quiet"))?;
        for example in examples {
            eprintln!("  {}", example.name);
            output(self.cargo_with_packages("run", &folder).args([
                "--quiet",
                "--bin",
                &example.name,
            ]))?;
        }
        Ok(())
    }
}
