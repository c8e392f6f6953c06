"""Prints as JSON what VTK or meshio reads from a body's field file."""

import json
import sys

reader, path = sys.argv[1:]
if reader == "meshio":
    import meshio

    mesh = meshio.read(path)
    found = {"points": mesh.points, **mesh.point_data}
    found["phase"] = mesh.cell_data["phase"][0]
else:
    import vtk
    from vtk.util.numpy_support import vtk_to_numpy as numbers

    source = vtk.vtkXMLUnstructuredGridReader()
    source.SetFileName(path)
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputConnection(source.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    cells = grid.GetCellData()
    found = {name: numbers(grid.GetPointData().GetArray(name)) for name in ("u", "sig")}
    found["points"] = numbers(grid.GetPoints().GetData())
    found["phase"] = numbers(cells.GetArray("phase"))
    found["volume"] = sum(numbers(cells.GetArray(name)).sum() for name in ("Area", "Volume"))
print(json.dumps({name: values.tolist() for name, values in found.items()}))
