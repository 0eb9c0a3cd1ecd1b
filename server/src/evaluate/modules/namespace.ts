import type { ts } from 'ts-morph'
import type { Run } from '../run'
import { HostObject, type Value } from '../values'
import type { Link } from './linker'
import type { Modules } from './modules'

/** `import * as`, which evaluates a member only when it is read. */
export class Namespace extends HostObject {
  constructor(
    readonly file: string,
    private readonly modules: Modules,
  ) {
    super()
  }

  get(key: PropertyKey, node: ts.Node, run: Run): Value {
    if (key === '__esModule') return true
    const link = this.linkOf(String(key))
    const isAbsent =
      link.kind === 'missing' && this.modules.linker.exportNames(this.file)?.includes(String(key)) === false
    return isAbsent ? undefined : this.modules.valueOf(link, node, run)
  }

  override keys(): string[] | undefined {
    const isValue = (name: string): boolean => {
      const link = this.linkOf(name)
      return link.kind !== 'variable' || this.modules.get(link.file)?.declares(link.local) === true
    }
    return this.modules.linker.exportNames(this.file)?.filter(isValue).sort()
  }

  private linkOf(name: string): Link {
    return this.modules.linker.linkIn({ kind: 'file', file: this.file, specifier: this.file }, name)
  }
}
