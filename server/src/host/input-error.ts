/** A question that cannot be answered as it is asked. Its message names the cause, and is meant for the user. */
export class InputError extends Error {}
