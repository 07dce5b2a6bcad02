// A generalised linear model's prediction from its margin, as crates/kernels/src/glm has it for whole columns.

/** How near a mean may come to the edge of its range. */
const MARGIN = 1e-16;

const DEFAULT_LINKS = {
  gaussian: "identity",
  binomial: "logit",
  poisson: "log",
  gamma: "inverse",
} as const;

/** A series near the centre, and Laplace's continued fraction in the tails. */
function normalCdf(x: number): number {
  const [size, density] = [
    Math.abs(x),
    Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI),
  ];
  let sum = size < 2 ? 1 : size;
  for (let k = 200; k > 0; k--)
    sum = size < 2 ? 1 + (sum * x * x) / (2 * k + 1) : size + k / sum;
  if (size < 2) return 0.5 + density * x * sum;
  return x < 0 ? density / sum : 1 - density / sum;
}

/** Each link's inverse. */
const MEANS = {
  identity: (margin: number) => margin,
  log: Math.exp,
  inverse: (margin: number) => 1 / margin,
  logit: (margin: number) => 1 / (1 + Math.exp(-margin)),
  probit: normalCdf,
  cloglog: (margin: number) => -Math.expm1(-Math.exp(margin)),
  sqrt: (margin: number) => margin * margin,
};

/** A model's parameters that decide its mean. */
export interface Distribution {
  readonly family: keyof typeof DEFAULT_LINKS | "tweedie";
  readonly link: keyof typeof MEANS | undefined;
  readonly variancePower: number;
  readonly linkPower: number | undefined;
}

/** The mean at a margin, within the family's range. */
export function meanAt(margin: number, distribution: Distribution): number {
  const {
    family,
    link,
    variancePower,
    linkPower = 1 - variancePower,
  } = distribution;
  const byPower =
    linkPower === 0 ? Math.exp(margin) : margin ** (1 / linkPower);
  const mean =
    family === "tweedie"
      ? byPower
      : MEANS[link ?? DEFAULT_LINKS[family]](margin);
  const signed =
    family === "gaussian" || (family === "tweedie" && variancePower === 0);
  return Math.min(
    Math.max(mean, signed ? -Number.MAX_VALUE : MARGIN),
    family === "binomial" ? 1 - MARGIN : Number.MAX_VALUE,
  );
}
