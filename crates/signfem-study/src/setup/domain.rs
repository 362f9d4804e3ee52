//! The problem's mesh: read from a file, or built from the shapes.

use super::shapes;
use crate::error::StudyError;
use crate::warning::Warning;
use signfem_control::Patch;
use signfem_expression::closest;
use signfem_formats::{Group, GroupError, GroupKey, MeshFile};
use signfem_mesh::{MAX_CELLS, Mesh, MeshError, Point};
use signfem_problem::{Located, MeshSource, Name, Origin, Problem, ProblemError, Sizes};
use signfem_solvers::Observer;
use signfem_space::{MAX_DEGREE, SpaceError};
use std::path::Path;

/// A mesh whose region i is the problem's region i.
#[derive(Clone)]
pub(crate) struct Domain {
    pub(crate) mesh: Mesh,
    /// Of its elements: the problem's, unless the model has chosen one.
    pub(crate) degree: Located<usize>,
    /// For each `[[boundary]]`, the names of the mesh's facet groups that it selects.
    pub(crate) facet_groups: Vec<Vec<String>>,
    /// The repairs that the mesh file needed.
    pub(crate) warnings: Vec<Warning>,
    /// The mesh file as it was read, if it has been refined.
    pub(crate) unrefined: Option<Box<Domain>>,
    /// Of the corner elements.
    pub(crate) patches: Vec<Patch>,
    /// Whether one of those absorbs, so that even a real problem has a complex answer.
    pub(crate) absorbs: bool,
}

impl Domain {
    /// The problem's first mesh, which the model may `fit` to its needs before it is refined. A degree that
    /// cannot be used is refused before that work.
    pub(crate) fn of(
        problem: &Problem,
        observer: &dyn Observer,
        fit: fn(&Problem, Self) -> Result<Self, ProblemError>,
    ) -> Result<Self, StudyError> {
        let order = &problem.solver.order;
        if !(1..=MAX_DEGREE).contains(&order.value) {
            return Err(order
                .origin
                .error(SpaceError::Degree(order.value).to_string())
                .into());
        }
        observer.stage("meshing");
        let domain = match &*problem.geometry.source {
            MeshSource::File(path) => Self::read(problem, path)?,
            MeshSource::Shapes(sizes) => Self::build(problem, sizes)?,
        };
        if problem.has_solids() && domain.mesh.space_dimension() == 2 {
            return Err(problem
                .geometry
                .source
                .origin
                .error("the regions are solids, but this mesh is 2D")
                .into());
        }
        let mut domain = fit(problem, domain)?;
        let refine = &problem.geometry.refine;
        if refine.value > 0 && !domain.mesh.has_exact_outline() && domain.unrefined.is_none() {
            domain.unrefined = Some(Box::new(domain.clone()));
        }
        domain.mesh = refined(domain.mesh, refine.value, &refine.origin)?;
        Ok(domain)
    }

    /// With a mesh that the model has made. Its further regions follow the problem's.
    pub(crate) fn of_mesh(problem: &Problem, mesh: Mesh) -> Self {
        let warnings = covered(problem, &mesh);
        Self::new(problem, mesh, Vec::new(), warnings)
    }

    fn new(
        problem: &Problem,
        mesh: Mesh,
        facet_groups: Vec<Vec<String>>,
        warnings: Vec<Warning>,
    ) -> Self {
        Self {
            mesh,
            degree: problem.solver.order.clone(),
            facet_groups,
            warnings,
            unrefined: None,
            patches: Vec::new(),
            absorbs: false,
        }
    }

    /// Where the corner elements are.
    pub(crate) fn corners(&self) -> Vec<Point> {
        self.patches.iter().map(Patch::corner).collect()
    }

    /// With neighbours near each other in memory, which speeds up every later pass.
    pub(crate) fn renumbered(self) -> Self {
        Self {
            mesh: self.mesh.renumbered(),
            ..self
        }
    }

    /// The same domain on a refinement of its mesh.
    pub(crate) fn with_mesh(&self, mesh: Mesh) -> Self {
        let first = || (!self.mesh.has_exact_outline()).then(|| Box::new(self.clone()));
        Self {
            mesh,
            degree: self.degree.clone(),
            facet_groups: self.facet_groups.clone(),
            warnings: self.warnings.clone(),
            unrefined: self.unrefined.clone().or_else(first),
            patches: self.patches.clone(),
            absorbs: self.absorbs,
        }
    }

    fn read(problem: &Problem, path: &Path) -> Result<Self, StudyError> {
        let file = match &problem.mesh_file {
            Some(file) if file.path() == path => MeshFile::clone(file),
            _ => {
                if let Err(error) = path.metadata() {
                    let message = format!("{} cannot be read: {error}", path.display());
                    return Err(problem.geometry.source.origin.error(message).into());
                }
                signfem_formats::read(path)?
            }
        };
        let facet_groups = select_groups(problem, |name| {
            let labels = file.facet_group_labels(&key(name));
            labels.map_err(|error| unknown_group(name, &error, file.facet_groups()))
        })?;
        let mut warnings: Vec<_> = file
            .repairs()
            .iter()
            .cloned()
            .map(Warning::Repaired)
            .collect();
        let keys: Vec<_> = problem
            .regions
            .iter()
            .map(|region| key(&region.name))
            .collect();
        let mesh = file.claim(&keys).map_err(|error| match &error {
            GroupError::Unknown { index, found, .. } => {
                unknown_group(&problem.regions[*index].name, &error, found)
            }
            _ => problem.origin.error(error.to_string()),
        })?;
        let mesh = match &problem.periodic {
            Some(periodic) => mesh.periodic().map_err(|error| {
                periodic.error(format!(
                    "{} is not the cell of a lattice: {error}",
                    path.display()
                ))
            })?,
            None => mesh,
        };
        warnings.extend(covered(problem, &mesh));
        Ok(Self::new(problem, mesh, facet_groups, warnings))
    }

    fn build(problem: &Problem, sizes: &Sizes) -> Result<Self, StudyError> {
        let mesh = shapes::mesh(problem, sizes)?;
        let known: Vec<_> = mesh
            .facet_groups()
            .iter()
            .map(|group| group.name())
            .collect();
        let facet_groups = select_groups(problem, |name| {
            let text = name.to_string();
            if known.contains(&text.as_str()) {
                return Ok(vec![text]);
            }
            let guess = suggestion(&text, known.iter().copied());
            let known = known.join(", ");
            Err(name.origin.error(format!(
                "the shapes have no boundary `{text}`; they have {known}{guess}"
            )))
        })?;
        Ok(Self::new(problem, mesh, facet_groups, Vec::new()))
    }
}

/// A warning for each region that has no cell.
fn covered(problem: &Problem, mesh: &Mesh) -> Vec<Warning> {
    let mut is_covered = vec![true; mesh.region_names().len()];
    (0..mesh.cell_count()).for_each(|cell| is_covered[mesh.region(cell)] = false);
    (problem.regions.iter().zip(is_covered).filter(|pair| pair.1))
        .map(|(region, _)| Warning::Covered(region.name.to_string()))
        .collect()
}

/// The mesh halved `times` times. One that would be too large is refused before any work.
pub(crate) fn refined(mesh: Mesh, times: usize, origin: &Origin) -> Result<Mesh, ProblemError> {
    check_refinements(&mesh, times, origin)?;
    let refined: Result<_, MeshError> = (0..times).try_fold(mesh, |mesh, _| mesh.refine());
    refined.map_err(|error| origin.error(error.to_string()))
}

pub(crate) fn check_refinements(
    mesh: &Mesh,
    times: usize,
    origin: &Origin,
) -> Result<(), ProblemError> {
    let children = 1_usize << mesh.dimension();
    let cells = children
        .saturating_pow(times.min(64) as u32)
        .saturating_mul(mesh.cell_count());
    if cells > MAX_CELLS {
        let message =
            format!("{times} refinements would give more cells than the limit of {MAX_CELLS}");
        return Err(origin.error(message));
    }
    Ok(())
}

fn select_groups(
    problem: &Problem,
    labels: impl Fn(&Located<Name>) -> Result<Vec<String>, ProblemError>,
) -> Result<Vec<Vec<String>>, ProblemError> {
    (problem.boundaries.iter())
        .map(|entry| {
            Ok(entry
                .names
                .iter()
                .map(&labels)
                .collect::<Result<Vec<_>, _>>()?
                .concat())
        })
        .collect()
}

fn key(name: &Name) -> GroupKey {
    match name {
        Name::Text(text) => text.as_str().into(),
        Name::Number(number) => (*number).into(),
    }
}

fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    closest(name, known).map_or(String::new(), |guess| format!("; did you mean `{guess}`?"))
}

fn unknown_group(name: &Located<Name>, error: &GroupError, found: &[Group]) -> ProblemError {
    let guess = suggestion(&name.to_string(), found.iter().filter_map(Group::name));
    name.origin.error(format!("{error}{guess}"))
}
