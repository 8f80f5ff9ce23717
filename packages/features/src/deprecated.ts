// Names that earlier releases exported. Weir itself uses none of them.
import * as runtime from '@weir/runtime'

export * from './history/ripples.ts'

/** @deprecated Import it from `@weir/runtime`. */
export const IN_KEYS: typeof runtime.IN_KEYS = runtime.IN_KEYS
/** @deprecated Import it from `@weir/runtime`. */
export const selectByKeys: typeof runtime.selectByKeys = runtime.selectByKeys
/** @deprecated Import it from `@weir/runtime`. */
export const selectRows: typeof runtime.selectRows = runtime.selectRows
