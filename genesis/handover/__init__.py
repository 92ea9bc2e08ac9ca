"""What a building is handed over as: drawings, a bill of materials, a clash report and IFC."""
