"""Reads an image and the same image in pieces with VTK, and prints how far they differ."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader


def read(reader, path):
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


whole = read(vtkXMLImageDataReader(), sys.argv[1])
joined = read(vtkXMLPImageDataReader(), sys.argv[2])
assert whole.GetExtent() == joined.GetExtent()
assert whole.GetSpacing() == joined.GetSpacing()
gaps = []
for a, b in [
    (whole.GetCellData(), joined.GetCellData()),
    (whole.GetPointData(), joined.GetPointData()),
]:
    for k in range(a.GetNumberOfArrays()):
        x, y = (vtk_to_numpy(data.GetArray(a.GetArrayName(k))) for data in (a, b))
        gaps.append(float(abs(x - y).max() / (abs(x).max() or 1)))
print(json.dumps({"worst": max(gaps), "arrays": len(gaps)}))
