declare module 'seek-bzip' {
  const bunzip: {
    decode(
      input: { readByte(): number; eof(): boolean; read(into: Buffer, at: number, count: number): number },
      output: { writeByte(byte: number): void },
      multistream: boolean,
    ): void;
  };
  export default bunzip;
}
