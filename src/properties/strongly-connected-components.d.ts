// The package has no types.
declare module 'strongly-connected-components' {
  export default function stronglyConnectedComponents(successors: number[][]): { components: number[][] };
}
