"""Pictures of one verdict, as SVG that both Qt and a browser draw."""
