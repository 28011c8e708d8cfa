// What a nonlinear sensor is. Users' plug-ins get these types, so this file imports nothing.

/** Where a sensor stands, as its code is told. */
export interface SensorNode {
  readonly id: string;
  readonly position: readonly [number, number];
  /** How far it is above or below the plane in which the target moves. */
  readonly height: number;
  /** The sensor's defaults, with what the topology gives in their place. */
  readonly options: Readonly<Record<string, unknown>>;
}

/**
 * A sensor that reads one real number: offset + scale × measure(state, node) + noise.
 * The state is in the real dual, so the target's x and y are `state[0]` and `state[1]`.
 */
export interface NonlinearSensor {
  /** What a topology gives as its `type`. */
  readonly sensor: string;
  /** Defaults, which a node's `options` replace. */
  readonly options?: Readonly<Record<string, unknown>>;
  measure(state: Float64Array, node: SensorNode): number;
  /** The derivatives of `measure` by the state's numbers. Those left off the end are zero. Default: by differences. */
  jacobian?(state: Float64Array, node: SensorNode): ArrayLike<number>;
  /** How far one value of `measure` is from another, where that is not their difference, as with angles. */
  residual?(measured: number, predicted: number): number;
}
