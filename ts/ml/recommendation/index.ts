export { ALS, ALSModel } from "./als.js";
