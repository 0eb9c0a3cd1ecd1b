export interface Book {
  id: string
  title: string
  price: string
  genre: 'fiction' | 'science' | 'history'
}

// Try the quick fix "Generate TypeBox schema" on this one.
export interface Review {
  /** @minimum 1 @maximum 5 */
  stars: number
  text?: string
  writtenAt: Date
}
