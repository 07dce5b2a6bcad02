// PySpark's types that Tindra lacks. They exist so that a program which builds one is told so by name.
import { unsupported } from "../errors/refusal.js";

/** Not supported: constructing it throws. */
export class TimeType {
  constructor(..._: never[]) {
    throw unsupported("the TIME type (`TimeType`)");
  }
}

/** Not supported: constructing it throws. */
export class VariantType {
  constructor(..._: never[]) {
    throw unsupported("the variant type (`VariantType`)");
  }
}

/** Not supported: constructing it throws. */
export class GeographyType {
  constructor(..._: never[]) {
    throw unsupported("geospatial types (`GeographyType`)");
  }
}

/** Not supported: constructing it throws. */
export class GeometryType {
  constructor(..._: never[]) {
    throw unsupported("geospatial types (`GeometryType`)");
  }
}
