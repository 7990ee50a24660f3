import { NextResponse } from "next/server";
import { EPS_COOKIE } from "@/lib/eps";

export function POST() {
  const response = new NextResponse(null, { status: 303, headers: { location: "/sign-in" } });
  response.cookies.delete(EPS_COOKIE);
  return response;
}
