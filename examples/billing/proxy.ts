import { type NextRequest, NextResponse } from "next/server";
import { EPS_COOKIE, readEps } from "@/lib/eps";

export async function proxy(request: NextRequest) {
  const { pathname } = request.nextUrl;
  const eps = await readEps(request.cookies.get(EPS_COOKIE)?.value);
  if (!eps) return NextResponse.redirect(new URL("/sign-in", request.url));

  const noAccess = new URL("/no-access", request.url);
  if (pathname.startsWith("/billing") && !eps.has("ui:billing")) return NextResponse.redirect(noAccess);
  if (pathname.startsWith("/customers") && !eps.has("ui:customers")) return NextResponse.redirect(noAccess);
  if (pathname.startsWith("/settings") && !eps.has("ui:settings")) return NextResponse.redirect(noAccess);
  if (pathname.startsWith("/settings/team") && !eps.has("ui:settings:team")) return NextResponse.redirect(noAccess);
  return NextResponse.next();
}

export const config = {
  matcher: ["/dashboard", "/billing/:path*", "/customers/:path*", "/reports/:path*", "/settings/:path*", "/no-access"],
};
