"""Prints what treams makes of a file with the T-matrix of the example `pair`, as JSON."""

import json
import sys

import h5py
import numpy as np
import treams
import treams.io

with h5py.File(sys.argv[1]) as file:
    version = file.attrs["storage_format_version"]
    epsilons = [file[f"scatterer_{index}/material/relative_permittivity"][:] for index in (0, 1)]
    has_mesh = file["computation/mesh.msh"][()].startswith(b"$MeshFormat")

points = []
for index, ours in enumerate(treams.io.load_hdf5(sys.argv[1])):
    spheres = [
        treams.TMatrix.sphere(10, ours.k0, radius, [epsilon[index], ours.material], "parity")
        for radius, epsilon in zip((25, 50), epsilons, strict=True)
    ]
    pair = treams.TMatrix.cluster(spheres, [[0, 0, 60], [0, 0, -30]]).interaction.solve()
    theirs = np.asarray(pair.expand(ours.basis))
    # A p wave along (0.6, 0, 0.8).
    wave = treams.plane_wave(
        [0.6, 0, 0.8], [-0.8, 0, 0.6], k0=ours.k0, material=ours.material, poltype="parity"
    )
    scattering, extinction = ours.xs(wave.expand(ours.basis))
    points.append({
        "difference": float(np.linalg.norm(np.asarray(ours) - theirs) / np.linalg.norm(theirs)),
        "mean_extinction": float(ours.xs_ext_avg),
        "scattering": float(scattering),
        "extinction": float(extinction),
    })  # fmt: skip
print(json.dumps({"version": version, "has_mesh": has_mesh, "points": points}))
