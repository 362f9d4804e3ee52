"""Meshes a geometry of ../problems with Gmsh: meshing.py GEOMETRY SIZE FILE."""

import sys

import gmsh


def main() -> None:
    geometry, size, path = sys.argv[1:]
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    shapes = gmsh.model.occ
    if geometry == "disc":
        dimension = 2
        whole, inner = shapes.addDisk(0, 0, 0, 2, 2), shapes.addDisk(0, 0, 0, 1, 1)
    elif geometry == "spheroid":
        dimension = 3
        whole, inner = shapes.addSphere(0, 0, 0, 4), shapes.addSphere(0, 0, 0, 1)
        shapes.dilate([(3, inner)], 0, 0, 0, 1, 1, 2)
    else:
        dimension = 3
        box = (-0.5, -0.5, -0.5, 1, 1, 1) if geometry == "cube" else (0, -1, -1, 1, 2, 2)
        whole, inner = shapes.addBox(-1, -1, -1, 2, 2, 2), shapes.addBox(*box)
    parts, origins = shapes.fragment([(dimension, whole)], [(dimension, inner)])
    shapes.synchronize()
    for name, group in [("outer", set(parts) - set(origins[1])), ("inner", origins[1])]:
        gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in group], name=name)
    gmsh.option.setNumber("Mesh.MeshSizeMin", float(size))
    gmsh.option.setNumber("Mesh.MeshSizeMax", float(size))
    gmsh.option.setNumber("Mesh.Algorithm3D", 10)  # HXT, the quickest
    if geometry == "spheroid":
        # The cells grow with the distance from the particle, and follow its curves.
        gmsh.option.setNumber("Mesh.MeshSizeMax", 1e3)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        sizes = gmsh.model.mesh.field
        growth = sizes.add("MathEval")
        sizes.setString(growth, "F", f"{size} * (1 + 1.5 * Abs(Sqrt(x*x + y*y + z*z/4) - 1))")
        sizes.setAsBackgroundMesh(growth)
    gmsh.model.mesh.generate(dimension)
    gmsh.write(path)


if __name__ == "__main__":
    main()
