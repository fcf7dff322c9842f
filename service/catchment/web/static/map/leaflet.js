// Leaflet as the service serves it. Its types are in leaflet.d.ts.

export * from "../leaflet/leaflet-src.esm.js";
