export type Feature = { id: string; operation: 'add' | 'cut' }; // UNBUILT
