import { useEffect, useState } from 'react';

/** An address for an <img> that shows these JPEG or PNG bytes, released when they change. */
export function useImageUrl(bytes: Uint8Array | undefined): string | undefined {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = bytes && URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
    setUrl(made);
    return () => void (made && URL.revokeObjectURL(made));
  }, [bytes]);
  return url;
}
