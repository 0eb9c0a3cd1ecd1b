import { ts } from 'ts-morph'
import { isJavaScriptFile } from '../../host/paths'
import { cachedByIdentity } from '../../incremental/cached'
import { walk } from '../../workspace/parse'

const namesExtension = (text: string, letter: string): boolean =>
  new RegExp(String.raw`(^|[.{,(|?\]])[cm]?(${letter}|\[(?=[jt]*${letter})[jt]+\])sx?\b`).test(text)

/**
 * Whether a folder has `a.ts` or `a.js` at run time depends on how the program is started. A TypeScript file that
 * looks for `.js` and never for `.ts` works only from its build, so it is given the build's names.
 */
export const builtNames = cachedByIdentity((source: ts.SourceFile): ((path: string) => string) => {
  const literals: string[] = []
  walk(source, (node) => {
    if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) literals.push(node.text)
    return !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)
  })
  const asksFor = (letter: string): boolean =>
    literals.some((text) => !text.includes('.d.') && namesExtension(text, letter))
  const isBuilt = !isJavaScriptFile(source.fileName) && asksFor('j') && !asksFor('t')
  return (path) => (isBuilt ? path.replace(/(?<!\.d)\.([cm]?)tsx?$/, '.$1js') : path)
})
