//! The files of the figures and tables, and the page that shows them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use quick_xml::escape::minimal_escape;
use signfem_formats::OutputFolder;
use signfem_plot::Figure;

use crate::table::Table;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>signfem: the paper's figures</title>
<style>
body { font: 16px/1.5 sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #222 }
figure { margin: 3rem 0 }
img { max-width: 100% }
table { border-collapse: collapse }
th, td { padding: 0.2rem 0.8rem; text-align: left; border-bottom: 1px solid #ccc }
</style>
<h1>The paper's figures, as signfem computes them</h1>
<p>Figures 1 to 4 follow Ciarlet, Lassounon and Rihani (2022). Errors are relative.</p>
"#;

pub struct Page {
    folder: OutputFolder,
    html: String,
    figures: usize,
}

impl Page {
    pub fn new(folder: &Path) -> Result<Self> {
        Ok(Self {
            folder: OutputFolder::create(folder)?,
            html: HEAD.to_owned(),
            figures: 0,
        })
    }

    /// Adds the next figure, as SVG and PNG, with its data as CSV.
    pub fn figure(&mut self, figure: &Figure, caption: &str, data: Option<&Table>) -> Result<()> {
        self.figures += 1;
        let (number, name) = (self.figures, format!("figure-{}", self.figures));
        self.folder
            .write_bytes(format!("{name}.svg"), figure.svg()?)?;
        self.folder
            .write_bytes(format!("{name}.png"), figure.png()?)?;
        let mut links = format!("<a href=\"{name}.png\">PNG</a>");
        if let Some(data) = data {
            links += &self.csv_link(&name, data)?;
        }
        self.html += &format!(
            "<figure>\n<img src=\"{name}.svg\" alt=\"Figure {number}\">\n<figcaption><b>Figure {number}.</b> {} {links}</figcaption>\n</figure>\n",
            minimal_escape(caption)
        );
        eprintln!("wrote {name}");
        Ok(())
    }

    /// Adds a table to the page, writes it as CSV, and prints it.
    pub fn table(&mut self, name: &str, caption: &str, table: &Table) -> Result<()> {
        let link = self.csv_link(name, table)?;
        self.html += &format!(
            "<figure>\n<figcaption>{}{link}</figcaption>\n{}\n</figure>\n",
            minimal_escape(caption),
            table.html()
        );
        println!("{caption}\n\n{}", table.markdown());
        Ok(())
    }

    pub fn finish(self) -> Result<PathBuf> {
        Ok(self.folder.write_bytes("index.html", &self.html)?)
    }

    fn csv_link(&self, name: &str, table: &Table) -> Result<String> {
        self.folder
            .write_bytes(format!("{name}.csv"), table.csv())?;
        Ok(format!(" <a href=\"{name}.csv\">CSV</a>"))
    }
}
