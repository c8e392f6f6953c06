"""Prints, as JSON, what VTK or meshio finds in each of some .vtu files."""

import json
import sys


def read_with_vtk(path):
    from vtkmodules.vtkCommonDataModel import vtkGenericCell
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()

    def describe_cell(index):
        cell = vtkGenericCell()
        grid.GetCell(index, cell)
        nodes = range(cell.GetNumberOfPoints())
        reference = cell.GetRepresentativeCell().GetParametricCoords()
        return {
            "type": cell.GetCellType(),
            "points": [grid.GetPoint(cell.GetPointId(i)) for i in nodes],
            "reference": [reference[3 * i : 3 * i + 3] for i in nodes],
        }

    def describe(data):
        arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
        return {
            a.GetName(): [a.GetValue(i) for i in range(a.GetNumberOfValues())]
            for a in arrays
        }

    return {
        "cells": [describe_cell(i) for i in range(grid.GetNumberOfCells())],
        "arrays": {**describe(grid.GetPointData()), **describe(grid.GetCellData())},
        "time": describe(grid.GetFieldData())["TimeValue"][0],
    }


def read_with_meshio(path):
    import meshio

    mesh = meshio.read(path)
    arrays = {name: a.ravel().tolist() for name, a in mesh.point_data.items()}
    for name, blocks in mesh.cell_data.items():
        arrays[name] = [value for a in blocks for value in a.ravel().tolist()]
    return {
        "points": mesh.points.ravel().tolist(),
        "blocks": [[block.type, block.data.ravel().tolist()] for block in mesh.cells],
        "arrays": arrays,
    }


read = {"vtk": read_with_vtk, "meshio": read_with_meshio}[sys.argv[1]]
print(json.dumps([read(path) for path in sys.argv[2:]]))
