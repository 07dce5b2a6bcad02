export * from "../../linalg/index.js";
