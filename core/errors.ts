/** A mistake that the user can mend. Its message names the thing, the cause and the remedy. */
export class InputError extends Error {
  override name = "InputError";
}

/** The arithmetic failed: a factorisation, or a value that is not a number. It stops the run. */
export class NumericalError extends Error {
  override name = "NumericalError";
}
